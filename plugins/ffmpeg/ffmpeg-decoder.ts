import { requireDecoder, type Ffmpeg } from '../../src/ffmpeg/find-ffmpeg.js';
import type { Wire } from '../../src/ffmpeg/wire.js';
import type { Cancel } from '../../src/foundation/clock.js';
import { MediaError } from '../../src/foundation/errors.js';
import type { MediaFormat } from '../../src/media/media-format.js';
import type { Packet } from '../../src/media/replay-log.js';
import { BufferFlag, type OMXBuffer } from '../../src/omx/omx-component.js';
import type { ComponentContext } from '../../src/omx/omx-plugin.js';
import { SimpleSoftOMXComponent } from '../../src/omx/simple-soft-omx-component.js';
import { chooseWire } from './choose-wire.js';
import type { FfmpegCodec } from './codec-table.js';
import type { DecoderRun, LogReader } from './decoder-run.js';

/** Starting a process stops the event loop for some ms, so the spare waits for the first output to be shown. */
const SPARE_DELAY_US = 60_000;
/** Background work waits this long after a run's first output, so that it does not slow the start. */
const SETTLE_US = 800_000;

/** What the sound and picture decoders share: a process for each run, a spare for the next, and the flow of buffers. */
export abstract class FfmpegDecoder<Log extends LogReader> extends SimpleSoftOMXComponent {
  protected wire!: Wire;
  private codecName = '';
  private run: DecoderRun<Log> | undefined;
  private spare: DecoderRun<Log> | undefined;
  private backgroundWork: Cancel[] | undefined;
  private readonly dying = new Set<Promise<void>>();
  private stream: 'open' | 'inputEnded' | 'ended' = 'open';
  private hasDecoded = false;
  private hasWarned = false;

  constructor(
    context: ComponentContext,
    protected readonly ffmpeg: Ffmpeg,
    protected readonly codec: FfmpegCodec,
  ) {
    super(context);
  }

  /** Gives a run that has not been opened, for the current settings. */
  protected abstract createRun(): DecoderRun<Log>;

  /** Moves decoded frames into `output`, or announces their format. False if it has to wait for ffmpeg. */
  protected abstract deliver(run: DecoderRun<Log>, output: OMXBuffer): boolean;

  /** Writes a packet to `run`, in the form that ffmpeg takes. It may keep the data. */
  protected abstract submit(run: DecoderRun<Log>, packet: Packet): void;

  /** Playback is under way, so there is time for background work. */
  protected onSettled?(): void;

  /** May call `restart` and give true, instead of letting the failure of a run fail the component. */
  protected recover?(failure: string): boolean;

  /** The decoder to ask ffmpeg for. Null leaves it to the wire's tag. */
  protected get decoderName(): string | null {
    return this.codec.decoder === undefined ? this.codecName : this.codec.decoder;
  }

  /** Starts the process at once: it takes about 100 ms, which the rest of the set-up then hides. */
  protected begin(format: MediaFormat): void {
    this.discardRuns();
    this.codecName = this.codec.name ?? format.codecName ?? '';
    // This also keeps a name that came from a file from being anything but a codec's.
    requireDecoder(this.ffmpeg, this.codecName);
    this.wire = chooseWire(format, this.codec);
    this.stream = 'open';
    this.run = this.startRun();
  }

  /** Goes on in a new process with the current arguments, which first decodes `packets` again. */
  protected restart(packets: readonly Packet[]): void {
    this.discardRuns();
    this.run = this.startRun();
    for (const packet of packets) this.run.write(packet);
    if (this.stream !== 'open') this.run.endInput();
  }

  protected onQueueFilled(): void {
    const { run } = this;
    if (!run || this.stream === 'ended') return;
    this.feed(run);
    while (this.nextOutput && run.nextFrame && this.deliver(run, this.nextOutput)) {
      this.hasDecoded = true;
      this.backgroundWork ??= [
        this.looper.post(this, () => (this.spare = this.startRun()), SPARE_DELAY_US),
        this.looper.post(this, () => this.onSettled?.(), SETTLE_US),
      ];
    }
    if (run.sawDamage && this.hasDecoded && !this.hasWarned) {
      this.hasWarned = true;
      const message = `the ${this.codecName} stream is damaged; playing what can be decoded`;
      this.context.observer.onEvent({ type: 'warning', message });
    }
    // A frame that still waits although there is a buffer for it will never be described: the process has gone.
    if (run === this.run && run.outcome && this.nextOutput) this.finishRun(run, run.outcome.failure);
  }

  protected override onFlush(): void {
    if (this.stream === 'open' && this.run?.packetsIn === 0) return;
    const { spare } = this;
    this.spare = undefined;
    this.discardRuns();
    this.run = spare && !spare.outcome ? spare : this.startRun();
    this.stream = 'open';
  }

  protected override async onReset(): Promise<void> {
    this.discardRuns();
    await Promise.all(this.dying);
  }

  private feed(run: DecoderRun<Log>): void {
    // A buffer goes back as soon as its bytes are written: ffmpeg needs more packets than the port has buffers.
    for (let input; this.stream === 'open' && run.wantsInput && (input = this.nextInput); this.finishInput()) {
      const { data, sizeBytes, timeUs, flags } = input;
      // The configuration has already gone in the wire's header.
      if (sizeBytes > 0 && !(flags & BufferFlag.CODEC_CONFIG)) {
        this.submit(run, { data: data.slice(0, sizeBytes), timeUs, isSync: (flags & BufferFlag.SYNC_FRAME) !== 0 });
      }
      if (flags & BufferFlag.END_OF_STREAM) {
        this.stream = 'inputEnded';
        run.endInput();
      }
    }
  }

  private finishRun(run: DecoderRun<Log>, failure: string | undefined): void {
    // ffmpeg calls a run without any frame a failure, though after a seek to the very end it is none.
    const wasEmpty = this.stream === 'inputEnded' && run.framesOut === 0;
    const cause = wasEmpty
      ? run.packetsIn > 0 && !this.hasDecoded
        ? (failure ?? 'nothing in the stream could be decoded')
        : undefined
      : failure;
    if (cause === undefined) {
      this.stream = 'ended';
      this.finishOutput(0, 0, BufferFlag.END_OF_STREAM);
    } else if (!this.recover?.(cause)) {
      throw new MediaError('codec', cause);
    }
  }

  private startRun(): DecoderRun<Log> {
    return this.createRun().open(this.wire, () => this.scheduleWork());
  }

  private discardRuns(): void {
    for (const cancel of this.backgroundWork ?? []) cancel();
    this.backgroundWork = undefined;
    this.discard(this.run);
    this.discard(this.spare);
    this.run = this.spare = undefined;
  }

  private discard(run: DecoderRun<Log> | undefined): void {
    if (!run) return;
    const death = run.kill().then(() => void this.dying.delete(death));
    this.dying.add(death);
  }
}
