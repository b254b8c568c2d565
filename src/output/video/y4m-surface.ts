import type { PictureFormat } from '../../media/decoded-format.js';
import { tightPlanes } from '../../media/pixel-format.js';
import type { FrameOutcome, FrameRequest, Surface, VideoFrame } from '../../media/surface.js';
import type { OutputFile } from '../output-file.js';
import { requirePlanar, scalePlane, visibleBytes } from './planes.js';

const PIXEL_FORMATS = ['420', '422', '444'].flatMap((chroma) => [
  `yuv${chroma}p`,
  `yuvj${chroma}p`,
  `yuv${chroma}p10le`,
  `yuv${chroma}p12le`,
]);
const RATE_WHEN_UNKNOWN = 25;

/** Writes YUV4MPEG2, unrotated. The format allows one size, so later pictures are scaled to the first. */
export class Y4mSurface implements Surface {
  readonly name = 'y4m';
  private first: PictureFormat | undefined;

  constructor(private readonly file: OutputFile) {}

  frameRequest(): FrameRequest {
    return { pixelFormats: PIXEL_FORMATS };
  }

  async queueFrame(frame: VideoFrame): Promise<FrameOutcome> {
    const header = this.first ? '' : streamHeader(frame.format);
    const first = (this.first ??= frame.format);
    const { width, height, pixelFormat } = frame.format;
    const fits = width === first.width && height === first.height && pixelFormat === first.pixelFormat;
    const parts = [`${header}FRAME\n`, ...(fits ? visibleBytes(frame) : convert(frame, first))];
    await Promise.all(parts.map((part) => this.file.write(part)));
    return 'shown';
  }

  close(): Promise<void> {
    return this.file.close();
  }
}

function streamHeader(format: PictureFormat): string {
  const { bitDepth, chromaShiftX, chromaShiftY } = requirePlanar(format);
  const chroma = chromaShiftY ? '420' : chromaShiftX ? '422' : '444';
  const suffix = bitDepth > 8 ? `p${bitDepth}` : chroma === '420' ? 'mpeg2' : '';
  const range = format.color.range ? ` XCOLORRANGE=${format.color.range.toUpperCase()}` : '';
  const rate = ratio(format.frameRate ?? RATE_WHEN_UNKNOWN);
  return `YUV4MPEG2 W${format.width} H${format.height} F${rate} Ip A${ratio(format.pixelAspect)} C${chroma}${suffix}${range}\n`;
}

/** The smallest denominator that fits, up to that of the NTSC rates. */
function ratio(value: number): string {
  let denominator = 1;
  while (denominator < 1001 && Math.abs(value * denominator - Math.round(value * denominator)) > 1e-6) denominator++;
  return `${Math.round(value * denominator)}:${denominator}`;
}

function convert(frame: VideoFrame, to: PictureFormat): Uint8Array[] {
  const planar = requirePlanar(to);
  const deep = planar.bitDepth > 8;
  return tightPlanes(planar, to).map(({ rowBytes, rows }, index) => {
    const size = { width: deep ? rowBytes / 2 : rowBytes, height: rows };
    const scaled = new Float32Array(size.width * size.height);
    scalePlane(frame, index, size, scaled);
    const levels = scaled.map((level) => Math.round(level * 2 ** (planar.bitDepth - 8)));
    return new Uint8Array((deep ? new Uint16Array(levels) : new Uint8ClampedArray(levels)).buffer);
  });
}
