import { US_PER_SECOND } from '../../foundation/time.js';
import type { PictureFormat } from '../../media/decoded-format.js';
import { planarPixelFormat, tightPlanes } from '../../media/pixel-format.js';
import type { FrameOutcome, FrameRequest, Surface, VideoFrame } from '../../media/surface.js';
import type { OutputFile } from '../output-file.js';
import { isFullRange } from './convert/color-matrix.js';
import { YuvConverter } from './convert/yuv-converter.js';
import { requirePlanar } from './planes.js';
import { COLOR_TAGS, y4mHeader } from './y4m-header.js';

const FRAME_MARK = 'FRAME\n';
const DEFAULT_FRAME_RATE = 25;

/** Writes YUV4MPEG2. The first frame sets the file's size and format, and later ones are converted to them. */
export class Y4mSurface implements Surface {
  readonly name = 'y4m';
  private fileFormat: PictureFormat | undefined;
  private conversion: { readonly key: string; readonly converter: YuvConverter } | undefined;
  /** The first frame of a stream that states no rate, until the second one shows it. */
  private heldFirst: { readonly timeUs: number; readonly record: Buffer } | undefined;
  private readonly spareRecords: Buffer[] = [];

  constructor(private readonly file: OutputFile) {}

  frameRequest(): FrameRequest {
    return { pixelFormats: [...COLOR_TAGS.keys()] };
  }

  async queueFrame(frame: VideoFrame): Promise<FrameOutcome> {
    const isFirst = !this.fileFormat;
    const record = this.pack(frame, (this.fileFormat ??= fileFormatFor(frame.format)));
    if (isFirst) this.heldFirst = { timeUs: frame.timeUs, record };
    if (!isFirst) {
      await Promise.all([this.writeStart(frame.timeUs), this.file.write(record)]);
      this.spareRecords.push(record);
    } else if (frame.format.frameRate) {
      await this.writeStart();
    }
    return 'shown';
  }

  async close(): Promise<void> {
    await Promise.all([this.writeStart(), this.file.close()]);
  }

  /** Writes the header and the first frame, unless that has been done. */
  private async writeStart(secondTimeUs?: number): Promise<void> {
    const { heldFirst, fileFormat } = this;
    if (!heldFirst || !fileFormat) return;
    this.heldFirst = undefined;
    const stepUs = (secondTimeUs ?? heldFirst.timeUs) - heldFirst.timeUs;
    const frameRate = fileFormat.frameRate || (stepUs > 0 ? measuredRate(stepUs) : DEFAULT_FRAME_RATE);
    await Promise.all([this.file.write(y4mHeader(fileFormat, frameRate)), this.file.write(heldFirst.record)]);
  }

  private pack({ format, data }: VideoFrame, fileFormat: PictureFormat): Buffer {
    const key = JSON.stringify(format);
    if (key !== this.conversion?.key) this.conversion = { key, converter: new YuvConverter(format, fileFormat) };
    const pictureBytes = fileFormat.planes.reduce((sum, { rowBytes, rows }) => sum + rowBytes * rows, 0);
    const record = this.spareRecords.pop() ?? Buffer.alloc(FRAME_MARK.length + pictureBytes);
    record.write(FRAME_MARK);
    this.conversion.converter.convert(data, record.subarray(FRAME_MARK.length));
    return record;
  }
}

/** One step between rounded timestamps is too coarse to tell a fraction of a frame a second. */
function measuredRate(stepUs: number): number {
  const rate = US_PER_SECOND / stepUs;
  return rate < 1 ? rate : Math.round(rate);
}

/** The frame's own format, or one that y4m can hold without losing colour. */
function fileFormatFor(format: PictureFormat): PictureFormat {
  const { bitDepth } = requirePlanar(format);
  const fallback = bitDepth > 8 ? `yuv444p${bitDepth}le` : 'yuv444p';
  const withoutAlpha = format.pixelFormat.replace('yuva', 'yuv');
  const pixelFormat = [format.pixelFormat, withoutAlpha].find((name) => COLOR_TAGS.has(name)) ?? fallback;
  const planes = tightPlanes(planarPixelFormat(pixelFormat)!, format);
  return { ...format, pixelFormat, planes, color: { range: isFullRange(format) ? 'full' : 'limited' } };
}
