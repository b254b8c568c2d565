import { MediaError } from '../../src/foundation/errors.js';
import { samePcmFormat, type PcmFormat } from '../../src/media/decoded-format.js';
import { MAX_CHANNELS, MAX_SAMPLE_RATE } from '../../src/media/media-sample.js';
import { BufferFlag, ensureCapacity, type ComponentConfig, type OMXBuffer } from '../../src/omx/omx-component.js';
import type { ComponentContext } from '../../src/omx/omx-plugin.js';
import { AUDIO_PORTS, SimpleSoftOMXComponent, type PortDefinitions } from '../../src/omx/simple-soft-omx-component.js';
import type { AudioCodec, AudioCodecFactory } from './audio-codec.js';
import { PcmBatch } from './pcm-batch.js';

export const SOFT_BACKEND = 'TypeScript';

/** An output buffer leaves once it holds this much: each costs the pipeline the same, whatever its size. */
const BATCH_US = 200_000;

/** The component around an AudioCodec. It batches the output, announces its formats and conceals damage. */
export class SoftAudioDecoder extends SimpleSoftOMXComponent {
  readonly backend = SOFT_BACKEND;
  concealedPackets = 0;
  private codec!: AudioCodec;
  private announced: PcmFormat | undefined;
  /** The output of the last packet, until it joins the batch. */
  private readonly decoded = new PcmBatch();
  private readonly batch = new PcmBatch();
  /** Of the last sound packet that gave any output. */
  private lastOutput: { format: PcmFormat | undefined; frameCount: number } = { format: undefined, frameCount: 0 };
  private firstDamage: MediaError | undefined;
  private readonly said = new Set<string>();
  private endIsDue = false;

  constructor(
    context: ComponentContext,
    private readonly createCodec: AudioCodecFactory,
  ) {
    super(context);
  }

  protected onConfigure({ format }: ComponentConfig): PortDefinitions {
    if (format.kind !== 'audio') throw new MediaError('unsupported', 'it decodes only sound');
    const { sampleRate, channelCount } = format;
    if (!(channelCount >= 1 && channelCount <= MAX_CHANNELS && sampleRate >= 1 && sampleRate <= MAX_SAMPLE_RATE)) {
      throw new MediaError('limit', `${channelCount} channels at ${sampleRate} Hz are out of range`);
    }
    this.codec = this.createCodec(format);
    this.announced = this.firstDamage = this.lastOutput.format = undefined;
    this.onFlush();
    return AUDIO_PORTS;
  }

  protected override onFlush(): void {
    this.codec.flush?.();
    this.decoded.frameCount = this.batch.frameCount = 0;
    this.endIsDue = false;
  }

  protected onQueueFilled(): void {
    for (let input; this.deliver() && (input = this.nextInput); this.finishInput()) {
      if (input.sizeBytes > 0 && !(input.flags & BufferFlag.CODEC_CONFIG)) this.decode(input);
      this.endIsDue = (input.flags & BufferFlag.END_OF_STREAM) !== 0;
      if (this.endIsDue && this.firstDamage && !this.lastOutput.format) {
        throw new MediaError('codec', `nothing in the stream could be decoded: ${this.firstDamage.message}`);
      }
    }
  }

  private decode({ data, sizeBytes, timeUs }: OMXBuffer): void {
    const { codec, decoded, lastOutput } = this;
    decoded.timeUs = timeUs;
    try {
      codec.decode(data.subarray(0, sizeBytes), decoded);
      if (decoded.frameCount > 0) {
        lastOutput.format = decoded.format;
        lastOutput.frameCount = decoded.frameCount;
      }
    } catch (error) {
      if (!(error instanceof MediaError) || error.kind !== 'malformed') throw error;
      this.firstDamage ??= error;
      this.conceal();
    }
    // Until something has been decoded, the next component may yet do better.
    if (!lastOutput.format) return;
    if (this.firstDamage) this.warnOnce('the sound is damaged; playing what can be decoded');
    if (codec.notice) this.warnOnce(codec.notice);
  }

  private conceal(): void {
    const { codec, decoded } = this;
    const { format, frameCount } = this.lastOutput;
    this.concealedPackets++;
    decoded.frameCount = 0;
    if (!format) return;
    if (codec.conceal) codec.conceal(decoded);
    else decoded.reserve(format, frameCount).fill(0);
  }

  private warnOnce(message: string): void {
    if (this.said.has(message)) return;
    this.said.add(message);
    this.context.observer.onEvent({ type: 'warning', message });
  }

  /** Sends what is due. True once there is room for another packet's output. */
  private deliver(): boolean {
    const { batch, decoded } = this;
    for (let output; (output = this.nextOutput);) {
      const isBroken = decoded.frameCount > 0 && !batch.take(decoded);
      const isFull = batch.durationUs >= BATCH_US || (this.codec.isUnbatched && batch.frameCount > 0);
      if (!isBroken && !isFull && !this.endIsDue) return true;
      const isLast = this.endIsDue && !isBroken;
      if (isLast) this.endIsDue = false;
      this.send(output, isLast ? BufferFlag.END_OF_STREAM : 0);
    }
    return false;
  }

  private send(output: OMXBuffer, flags: number): void {
    const { format, samples, timeUs } = this.batch;
    if (format && !(this.announced && samePcmFormat(this.announced, format))) this.changeOutputFormat(format);
    this.announced = format;
    ensureCapacity(output, samples.byteLength);
    new Float32Array(output.data.buffer, 0, samples.length).set(samples);
    this.batch.frameCount = 0;
    this.finishOutput(samples.byteLength, timeUs, flags);
  }
}
