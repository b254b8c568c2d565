import type { NutStream } from '../../../src/ffmpeg/nut/nut-headers.js';
import { NO_PROBING } from '../../../src/ffmpeg/nut/nut-process.js';
import { MediaError } from '../../../src/foundation/errors.js';
import type { AudioFormat, MediaFormat } from '../../../src/media/media-format.js';
import { AUDIO_PORTS, type PortDefinitions } from '../../../src/omx/simple-soft-omx-component.js';
import type { EncoderRun } from './encoder-run.js';
import type { Implementation } from './encoder-table.js';
import { FfmpegEncoder } from './ffmpeg-encoder.js';

export class FfmpegAudioEncoder extends FfmpegEncoder<AudioFormat> {
  protected accept(format: MediaFormat): AudioFormat {
    if (format.kind !== 'audio') throw new MediaError('unsupported', 'it encodes only sound');
    return format;
  }

  protected portDefinitions(): PortDefinitions {
    return AUDIO_PORTS;
  }

  protected argumentsFor(implementation: Implementation<AudioFormat>): string[] {
    const shape = ['-ar', String(this.format.sampleRate), '-ac', String(this.format.channelCount)];
    return [
      ...[...NO_PROBING, '-f', 'f32le', ...shape, '-i', 'pipe:0'],
      ...[...shape, '-c:a', implementation.name, ...implementation.options(this.format).split(' ')],
    ];
  }

  protected obstacleTo(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  protected onInput(run: EncoderRun, timeUs: number): void {
    if (run.inputCount === 0) run.inputTimesUs.set(0, timeUs);
  }

  protected timeOf(run: EncoderRun, countedUs: number): number {
    return run.inputTimesUs.get(0)! + countedUs;
  }

  protected trackFormat({ codecConfig }: NutStream): MediaFormat {
    return { ...this.format, codecConfig: codecConfig.length > 0 ? codecConfig : undefined };
  }
}
