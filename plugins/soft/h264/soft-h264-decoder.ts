import { MediaError } from '../../../src/foundation/errors.js';
import { BufferFlag, type ComponentConfig, type OMXBuffer } from '../../../src/omx/omx-component.js';
import type { ComponentContext } from '../../../src/omx/omx-plugin.js';
import { INITIAL_VIDEO_PORTS, PictureAnnouncer } from '../../../src/omx/picture-announcer.js';
import { SimpleSoftOMXComponent, type PortDefinitions } from '../../../src/omx/simple-soft-omx-component.js';
import { nothingDecoded } from '../refusals.js';
import { DecoderThread } from './decoder-thread.js';
import { H264Decoder } from './h264-decoder.js';
import type { Outcome, SharedPicture } from './worker-messages.js';

const OUTPUT_BUFFERS = 5;

/** The component around the decoder's thread. A picture is not copied here: its shared memory becomes the buffer's. */
export class SoftH264Decoder extends SimpleSoftOMXComponent {
  concealedPackets = 0;
  private thread: DecoderThread | undefined;
  private readonly announcer = new PictureAnnouncer(OUTPUT_BUFFERS, this.changeOutputFormat.bind(this));
  private firstDamage: string | undefined;
  private hasHadPacket = false;
  private hasWarned = false;

  constructor(
    context: ComponentContext,
    readonly backend: string,
  ) {
    super(context);
  }

  protected onConfigure({ format }: ComponentConfig): PortDefinitions {
    if (format.kind !== 'video') throw new MediaError('unsupported', 'it decodes only video');
    new H264Decoder(format.codecConfig).checkConfiguration();
    void this.thread?.stop();
    this.announcer.reset();
    this.firstDamage = undefined;
    this.hasHadPacket = false;
    this.thread = new DecoderThread(format, {
      onProgress: () => this.scheduleWork(),
      onDamage: (cause) => {
        this.firstDamage ??= cause;
        this.concealedPackets++;
      },
    });
    return INITIAL_VIDEO_PORTS;
  }

  protected override onFlush(): void {
    this.thread?.flush();
  }

  protected override async onReset(): Promise<void> {
    const { thread } = this;
    this.thread = undefined;
    await thread?.stop();
  }

  protected onQueueFilled(): void {
    const thread = this.thread!;
    for (let input; thread.wantsInput && (input = this.nextInput); this.finishInput()) {
      const { data, sizeBytes, timeUs, flags } = input;
      // The thread has had the configuration from its start.
      if (sizeBytes > 0 && !(flags & BufferFlag.CODEC_CONFIG)) {
        this.hasHadPacket = true;
        thread.decode(data.subarray(0, sizeBytes), timeUs);
      }
      if (flags & BufferFlag.END_OF_STREAM) thread.endInput();
    }
    for (let output, buffer; (output = thread.nextOutput) && (buffer = this.nextOutput);) {
      if (output.what === 'picture') this.deliver(thread, output, buffer);
      else this.finish(thread, output);
    }
    // Until something has been decoded, the next component may yet do better.
    if (this.firstDamage !== undefined && this.announcer.hasAnnounced && !this.hasWarned) {
      this.hasWarned = true;
      const message = 'the h264 stream is damaged; playing what can be decoded';
      this.context.observer.onEvent({ type: 'warning', message });
    }
  }

  private deliver(thread: DecoderThread, picture: SharedPicture, buffer: OMXBuffer): void {
    if (this.announcer.announce(picture.format, picture.data.length)) return;
    thread.takeOutput(buffer.data);
    buffer.data = picture.data;
    this.finishOutput(picture.data.length, picture.timeUs, BufferFlag.SYNC_FRAME);
  }

  private finish(thread: DecoderThread, outcome: Outcome): void {
    thread.takeOutput();
    if (outcome.what === 'failed') throw new MediaError(outcome.kind, outcome.message);
    if (!this.announcer.hasAnnounced && this.hasHadPacket) {
      throw nothingDecoded(this.firstDamage ?? 'it has no key frame');
    }
    this.finishOutput(0, 0, BufferFlag.END_OF_STREAM);
  }
}
