import { MediaError } from '../../src/foundation/errors.js';
import { ticksToUs } from '../../src/foundation/time.js';
import type { AudioFormat } from '../../src/media/media-format.js';
import { BufferFlag, ensureCapacity, type ComponentConfig } from '../../src/omx/omx-component.js';
import type { ComponentContext } from '../../src/omx/omx-plugin.js';
import { AUDIO_PORTS, SimpleSoftOMXComponent, type PortDefinitions } from '../../src/omx/simple-soft-omx-component.js';
import type { AudioEncoder, AudioEncoderFactory, AudioPacket } from './audio-encoder.js';

/** The component around an AudioEncoder. */
export class SoftAudioEncoder extends SimpleSoftOMXComponent {
  private wanted!: AudioFormat;
  private encoder!: AudioEncoder;
  private packets: AudioPacket[] = [];
  private startUs: number | undefined;
  private framesOut = 0;
  private endIsDue = false;

  constructor(
    context: ComponentContext,
    private readonly createEncoder: AudioEncoderFactory,
    readonly backend: string,
  ) {
    super(context);
  }

  protected onConfigure({ format }: ComponentConfig): PortDefinitions {
    if (format.kind !== 'audio') throw new MediaError('unsupported', 'it encodes only sound');
    this.wanted = format;
    this.onFlush();
    return AUDIO_PORTS;
  }

  protected override onFlush(): void {
    this.encoder = this.createEncoder(this.wanted);
    this.packets = [];
    this.startUs = undefined;
    this.framesOut = 0;
    this.endIsDue = false;
  }

  protected onQueueFilled(): void {
    for (let input; this.deliver() && (input = this.nextInput); this.finishInput()) {
      if (this.startUs === undefined) this.changeOutputFormat({ kind: 'encoded', track: this.encoder.format });
      this.startUs ??= input.timeUs;
      this.endIsDue = (input.flags & BufferFlag.END_OF_STREAM) !== 0;
      const samples = new Float32Array(input.data.buffer, 0, input.sizeBytes / Float32Array.BYTES_PER_ELEMENT);
      this.packets = this.encoder.encode(samples, this.endIsDue);
    }
  }

  /** False while something waits for an output buffer. */
  private deliver(): boolean {
    for (let output; (output = this.nextOutput) && (this.packets.length > 0 || this.endIsDue);) {
      const packet = this.packets.shift();
      const timeUs = (this.startUs ?? 0) + ticksToUs(this.framesOut, this.encoder.format.sampleRate);
      if (packet) {
        ensureCapacity(output, packet.data.length);
        output.data.set(packet.data);
        this.framesOut += packet.frameCount;
        this.finishOutput(packet.data.length, timeUs, BufferFlag.SYNC_FRAME);
      } else {
        this.endIsDue = false;
        this.finishOutput(0, timeUs, BufferFlag.END_OF_STREAM);
      }
    }
    return this.packets.length === 0 && !this.endIsDue;
  }
}
