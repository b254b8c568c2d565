import type { Ffmpeg } from '../../../src/ffmpeg/find-ffmpeg.js';
import type { NutStream } from '../../../src/ffmpeg/nut/nut-headers.js';
import { MediaError } from '../../../src/foundation/errors.js';
import { US_PER_SECOND } from '../../../src/foundation/time.js';
import type { MediaFormat } from '../../../src/media/media-format.js';
import { BufferFlag, ensureCapacity, type ComponentConfig, type OMXBuffer } from '../../../src/omx/omx-component.js';
import type { ComponentContext } from '../../../src/omx/omx-plugin.js';
import { SimpleSoftOMXComponent, type PortDefinitions } from '../../../src/omx/simple-soft-omx-component.js';
import { EncoderRun } from './encoder-run.js';
import type { FfmpegEncoding, Implementation } from './encoder-table.js';
import { describeImplementation, installedImplementations, noEncoder } from './installed-encoders.js';

/** NUT has no negative times, which an encoder's delay would give. */
const WIRE_SHIFT_SECONDS = 10;
/** Input stops with this many packets waiting for an output buffer. */
const MAX_WAITING_PACKETS = 64;

/** What the sound and picture encoders share: the choice of an implementation, its process, and the flow of buffers. */
export abstract class FfmpegEncoder<Format extends MediaFormat> extends SimpleSoftOMXComponent {
  backend = 'ffmpeg';
  protected format!: Format;
  private args: readonly string[] = [];
  private run: EncoderRun | undefined;
  private dying: Promise<unknown> = Promise.resolve();

  constructor(
    context: ComponentContext,
    protected readonly ffmpeg: Ffmpeg,
    private readonly encoding: FfmpegEncoding<Format>,
  ) {
    super(context);
  }

  /** Throws a MediaError for a format of the wrong kind. */
  protected abstract accept(format: MediaFormat): Format;
  protected abstract portDefinitions(): PortDefinitions;
  /** From the raw input on `pipe:0` up to the options of the encoder. */
  protected abstract argumentsFor(implementation: Implementation<Format>): string[];
  /** Why an implementation cannot run on this machine. */
  protected abstract obstacleTo(implementation: Implementation<Format>): Promise<string | undefined>;
  /** Notes what `timeOf` will need to know of an input buffer. */
  protected abstract onInput(run: EncoderRun, timeUs: number): void;
  /** The time of a packet that ffmpeg, which counts from 0 at a steady rate, stamped with `countedUs`. */
  protected abstract timeOf(run: EncoderRun, countedUs: number): number;
  protected abstract trackFormat(stream: NutStream, firstPacket: Uint8Array): MediaFormat;
  /** The part of a packet that belongs in a container. */
  protected trimPacket?(packet: Uint8Array): Uint8Array;

  /** Resolves once ffmpeg is running, so that a live source does not queue up while it loads. */
  override async configure(config: ComponentConfig): Promise<void> {
    this.format = this.accept(config.format);
    const implementation = await this.chooseImplementation();
    this.backend = describeImplementation(this.ffmpeg, implementation);
    this.args = [...this.argumentsFor(implementation), '-output_ts_offset', String(WIRE_SHIFT_SECONDS)];
    await super.configure(config);
    this.context.note(`ffmpeg ${this.args.join(' ')}`);
    await this.run?.loaded;
  }

  protected onConfigure(): PortDefinitions {
    this.onFlush();
    return this.portDefinitions();
  }

  protected override onFlush(): void {
    void this.onReset();
    this.run = new EncoderRun(this.ffmpeg, this.args, () => this.scheduleWork());
  }

  protected override async onReset(): Promise<void> {
    this.dying = Promise.all([this.dying, this.run?.kill()]);
    this.run = undefined;
    await this.dying;
  }

  protected onQueueFilled(): void {
    const { run } = this;
    if (!run) return;
    while (this.nextOutput && run.packets.length > 0) this.deliver(run, this.nextOutput);
    if (!run.outcome) return this.feed(run);
    if (!this.nextOutput) return;
    // ffmpeg calls a run without any input a failure.
    const wasEmpty = run.input === 'ended' && run.inputCount === 0;
    if (run.outcome.failure !== undefined && !wasEmpty) throw new MediaError('codec', run.outcome.failure);
    this.run = undefined;
    this.finishOutput(0, 0, BufferFlag.END_OF_STREAM);
  }

  private async chooseImplementation(): Promise<Implementation<Format>> {
    for (const implementation of await installedImplementations(this.ffmpeg, this.encoding)) {
      const obstacle = await this.obstacleTo(implementation);
      if (obstacle === undefined) return implementation;
      this.context.note(`${implementation.name} gives way: ${obstacle}`);
    }
    throw noEncoder(this.ffmpeg, this.encoding);
  }

  private feed(run: EncoderRun): void {
    for (let input; (input = this.nextInput) && run.input !== 'writing' && run.input !== 'ended'; this.finishInput()) {
      if (run.input === 'waiting' && input.sizeBytes > 0) {
        if (run.packets.length >= MAX_WAITING_PACKETS) return;
        this.onInput(run, input.timeUs);
        run.inputCount++;
        return run.write(input.data.subarray(0, input.sizeBytes));
      }
      run.input = 'waiting';
      if (input.flags & BufferFlag.END_OF_STREAM) run.endInput();
    }
  }

  private deliver(run: EncoderRun, output: OMXBuffer): void {
    const { stream, parts, timeUs, isSync } = run.packets.shift()!;
    const whole = Buffer.concat(parts);
    if (run.outputCount++ === 0) this.changeOutputFormat({ kind: 'encoded', track: this.trackFormat(stream, whole) });
    const data = this.trimPacket?.(whole) ?? whole;
    ensureCapacity(output, data.length);
    output.data.set(data);
    const countedUs = timeUs - WIRE_SHIFT_SECONDS * US_PER_SECOND;
    this.finishOutput(data.length, this.timeOf(run, countedUs), isSync ? BufferFlag.SYNC_FRAME : 0);
  }
}
