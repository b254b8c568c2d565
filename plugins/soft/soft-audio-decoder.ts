import { MediaError } from '../../src/foundation/errors.js';
import type { PcmFormat } from '../../src/media/decoded-format.js';
import type { AudioFormat } from '../../src/media/media-format.js';
import { MAX_CHANNELS, MAX_SAMPLE_RATE } from '../../src/media/media-sample.js';
import { BufferFlag, ensureCapacity, type ComponentConfig } from '../../src/omx/omx-component.js';
import type { ComponentContext } from '../../src/omx/omx-plugin.js';
import { AUDIO_PORTS, SimpleSoftOMXComponent, type PortDefinitions } from '../../src/omx/simple-soft-omx-component.js';

export const SOFT_BACKEND = 'TypeScript';

/** A codec that turns each stored sample into one float, knowing nothing of buffers or ports. */
export interface AudioCodec {
  readonly sampleBytes: number;
  /** Fills all of `output` from the start of `input`. */
  decode(input: Uint8Array, output: Float32Array): void;
}

/** Throws a MediaError for a format that the codec cannot decode. */
export type AudioCodecFactory = (format: AudioFormat) => AudioCodec;

/** The component around an AudioCodec: one output buffer for each input buffer. */
export class SoftAudioDecoder extends SimpleSoftOMXComponent {
  readonly backend = SOFT_BACKEND;
  private codec!: AudioCodec;
  private format!: PcmFormat;
  private announced = false;

  constructor(
    context: ComponentContext,
    private readonly createCodec: AudioCodecFactory,
  ) {
    super(context);
  }

  protected onConfigure({ format }: ComponentConfig): PortDefinitions {
    if (format.kind !== 'audio') throw new MediaError('unsupported', 'it decodes only sound');
    const { sampleRate, channelCount, channelMask } = format;
    if (!(channelCount >= 1 && channelCount <= MAX_CHANNELS && sampleRate >= 1 && sampleRate <= MAX_SAMPLE_RATE)) {
      throw new MediaError('limit', `${channelCount} channels at ${sampleRate} Hz are out of range`);
    }
    this.codec = this.createCodec(format);
    this.format = { kind: 'pcm', sampleRate, channelCount, channelMask };
    this.announced = false;
    return AUDIO_PORTS;
  }

  protected onQueueFilled(): void {
    const { codec, format } = this;
    for (let input, output; (input = this.nextInput) && (output = this.nextOutput); this.finishInput()) {
      if (input.flags & BufferFlag.CODEC_CONFIG) continue;
      if (!this.announced) this.changeOutputFormat(format);
      this.announced = true;
      const sampleCount = Math.floor(input.sizeBytes / codec.sampleBytes / format.channelCount) * format.channelCount;
      const sizeBytes = sampleCount * Float32Array.BYTES_PER_ELEMENT;
      ensureCapacity(output, sizeBytes);
      codec.decode(input.data, new Float32Array(output.data.buffer, 0, sampleCount));
      this.finishOutput(sizeBytes, input.timeUs, input.flags & BufferFlag.END_OF_STREAM);
    }
  }
}
