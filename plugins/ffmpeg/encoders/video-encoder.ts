import type { NutStream } from '../../../src/ffmpeg/nut/nut-headers.js';
import { NO_PROBING } from '../../../src/ffmpeg/nut/nut-process.js';
import { MediaError } from '../../../src/foundation/errors.js';
import { US_PER_SECOND } from '../../../src/foundation/time.js';
import { buildAv1Record, withoutTemporalDelimiter } from '../../../src/media/codec-config/av1-record.js';
import type { MediaFormat } from '../../../src/media/media-format.js';
import { Mime } from '../../../src/media/mime.js';
import type { PortDefinitions } from '../../../src/omx/simple-soft-omx-component.js';
import type { EncoderRun } from './encoder-run.js';
import type { Implementation, VideoTarget } from './encoder-table.js';
import { FfmpegEncoder } from './ffmpeg-encoder.js';
import { tryHardware } from './hardware-trial.js';

/** Keeps the terms of the rate within the 16 bits that MPEG-4 has for them. */
const RATE_DENOMINATOR = 100;

/**
 * Encodes pictures. ffmpeg gets them at a steady rate, since each encoder has its own rules for time bases, and the
 * number with which a packet comes back leads to the time that its picture really had.
 */
export class FfmpegVideoEncoder extends FfmpegEncoder<VideoTarget> {
  protected accept(format: MediaFormat): VideoTarget {
    if (format.kind !== 'video') throw new MediaError('unsupported', 'it encodes only pictures');
    const { width, height, frameRate } = format;
    if (width % 2 !== 0 || height % 2 !== 0) throw new MediaError('unsupported', 'width and height must be even');
    if (!frameRate) throw new MediaError('unsupported', 'it needs a frame rate');
    return { ...format, frameRate };
  }

  protected portDefinitions(): PortDefinitions {
    return {
      input: { bufferCount: 2, bufferSizeBytes: this.pictureBytes },
      output: { bufferCount: 4, bufferSizeBytes: 64 * 1024 },
    };
  }

  protected argumentsFor(implementation: Implementation<VideoTarget>): string[] {
    const { width, height, color } = this.format;
    const { name, upload } = implementation;
    const matrix = color?.matrix === 'bt709' ? 'bt709' : 'smpte170m';
    const groupFrames = String(Math.max(1, Math.round(this.format.frameRate)));
    const tagging = `setparams=range=tv:color_primaries=bt709:color_trc=bt709:colorspace=${matrix}`;
    return [
      ...(upload?.device ?? []),
      ...[...NO_PROBING, '-f', 'rawvideo', '-pixel_format', 'yuv420p', '-video_size', `${width}x${height}`],
      ...['-framerate', `${this.steadyRate}/${RATE_DENOMINATOR}`, '-i', 'pipe:0'],
      ...['-vf', [tagging, ...(upload?.filters ?? [])].join(','), '-c:v', name, '-flags', '+global_header'],
      ...['-g', groupFrames, '-keyint_min', groupFrames],
      ...implementation.options(this.format).split(' '),
    ];
  }

  protected async obstacleTo(implementation: Implementation<VideoTarget>): Promise<string | undefined> {
    if (implementation.hardware === undefined) return undefined;
    const pictures = new Uint8Array(2 * this.pictureBytes);
    return tryHardware(this.ffmpeg, implementation.name, this.argumentsFor(implementation), pictures);
  }

  protected onInput(run: EncoderRun, timeUs: number): void {
    run.inputTimesUs.set(run.inputCount, timeUs);
  }

  protected timeOf(run: EncoderRun, countedUs: number): number {
    const number = Math.round((countedUs / US_PER_SECOND) * (this.steadyRate / RATE_DENOMINATOR));
    const timeUs = run.inputTimesUs.get(number);
    if (timeUs === undefined) throw new MediaError('codec', 'ffmpeg gave a picture that it was never given');
    run.inputTimesUs.delete(number);
    return timeUs;
  }

  protected trackFormat({ codecConfig, reorderFrames }: NutStream, firstPacket: Uint8Array): MediaFormat {
    // SVT-AV1's extradata differs from the sequence header that it then uses.
    const config = this.format.mime === Mime.AV1 ? buildAv1Record(firstPacket) : codecConfig;
    return { ...this.format, reorderFrames, codecConfig: config.length > 0 ? config : undefined };
  }

  protected override trimPacket(packet: Uint8Array): Uint8Array {
    return this.format.mime === Mime.AV1 ? withoutTemporalDelimiter(packet) : packet;
  }

  private get steadyRate(): number {
    return Math.round(this.format.frameRate * RATE_DENOMINATOR);
  }

  private get pictureBytes(): number {
    return (this.format.width * this.format.height * 3) / 2;
  }
}
