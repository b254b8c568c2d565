import { MediaError } from '../../src/foundation/errors.js';
import { samePcmFormat, type PcmFormat } from '../../src/media/decoded-format.js';
import { BufferFlag, type ComponentConfig, type OMXBuffer } from '../../src/omx/omx-component.js';
import type { ComponentContext } from '../../src/omx/omx-plugin.js';
import { AUDIO_PORTS, SimpleSoftOMXComponent, type PortDefinitions } from '../../src/omx/simple-soft-omx-component.js';
import { checkSoundLimits, type AudioCodec, type AudioCodecFactory } from './audio-codec.js';
import { PcmBatch } from './pcm-batch.js';
import { PcmOutput } from './pcm-output.js';
import { damaged, isDamage, nothingDecoded } from './refusals.js';

/** Input buffers start small and grow with the packets. With many, the loopers pass them on in long bursts. */
const PORTS: PortDefinitions = { ...AUDIO_PORTS, input: { bufferCount: 16, bufferSizeBytes: 2048 } };

/** Damage that makes WebAssembly trap is concealed like any other. */
function asDamage(error: unknown): MediaError {
  if (isDamage(error)) return error;
  if (error instanceof Error && error.name === 'RuntimeError')
    return damaged(`a packet stops the decoder: ${error.message}`);
  throw error;
}

/** The component around an AudioCodec. It batches the output, announces its formats and conceals damage. */
export class SoftAudioDecoder extends SimpleSoftOMXComponent {
  concealedPackets = 0;
  private codec!: AudioCodec;
  private announced: PcmFormat | undefined;
  /** The output of the last packet, until it joins the batch. */
  private readonly decoded = new PcmOutput();
  private decodedUs = 0;
  private readonly batch = new PcmBatch();
  private hasDecodedSound = false;
  private firstDamage: MediaError | undefined;
  private readonly said = new Set<string>();
  private endIsDue = false;

  constructor(
    context: ComponentContext,
    private readonly createCodec: AudioCodecFactory,
    readonly backend: string,
  ) {
    super(context);
  }

  protected onConfigure({ format }: ComponentConfig): PortDefinitions {
    if (format.kind !== 'audio') throw new MediaError('unsupported', 'it decodes only sound');
    checkSoundLimits(format);
    this.codec = this.createCodec(format);
    this.announced = this.firstDamage = undefined;
    this.hasDecodedSound = false;
    this.onFlush();
    return PORTS;
  }

  protected override onFlush(): void {
    this.codec.flush?.();
    this.decoded.clear();
    this.batch.clear();
    this.endIsDue = false;
  }

  protected onQueueFilled(): void {
    for (let input; this.deliver() && (input = this.nextInput); this.finishInput()) {
      if (input.sizeBytes > 0 && !(input.flags & BufferFlag.CODEC_CONFIG)) this.decode(input);
      this.endIsDue = (input.flags & BufferFlag.END_OF_STREAM) !== 0;
      if (this.endIsDue && this.firstDamage && !this.hasDecodedSound) {
        throw nothingDecoded(this.firstDamage.message);
      }
    }
  }

  private decode(packet: OMXBuffer): void {
    const { codec, decoded } = this;
    this.decodedUs = packet.timeUs;
    try {
      codec.decode(packet, decoded);
      this.hasDecodedSound ||= decoded.samples.length > 0;
    } catch (error) {
      this.conceal(asDamage(error));
    }
    // Until something has been decoded, the next component may yet do better.
    if (!this.hasDecodedSound) return;
    if (this.firstDamage) this.warnOnce('the sound is damaged; playing what can be decoded');
    if (codec.notice) this.warnOnce(codec.notice);
  }

  private conceal(damage: MediaError): void {
    this.firstDamage ??= damage;
    this.concealedPackets++;
    this.decoded.clear();
    if (this.hasDecodedSound) this.codec.conceal?.(this.decoded);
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
      batch.moveTo(output);
      const { format, samples } = decoded;
      // Sound that cannot join the batch ends it, and waits for the next buffer.
      const mustWait = samples.length > 0 && !batch.append(format!, samples, this.decodedUs);
      if (!mustWait) decoded.clear();
      const isFull = batch.isFull || (this.codec.isUnbatched && batch.sizeBytes > 0);
      if (!mustWait && !isFull && !this.endIsDue) return true;
      const isLast = this.endIsDue && !mustWait;
      if (isLast) this.endIsDue = false;
      this.send(isLast ? BufferFlag.END_OF_STREAM : 0);
    }
    return false;
  }

  private send(flags: number): void {
    const { format, sizeBytes, timeUs } = this.batch;
    if (format && !(this.announced && samePcmFormat(this.announced, format))) this.changeOutputFormat(format);
    this.announced = format;
    this.batch.clear();
    this.finishOutput(sizeBytes, timeUs, flags);
  }
}
