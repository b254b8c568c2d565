import type { FfmpegProcess, LogLine } from '../../src/ffmpeg/ffmpeg-process.js';
import type { Ffmpeg } from '../../src/ffmpeg/find-ffmpeg.js';
import { startNutProcess, startRawNutProcess, type NutListener } from '../../src/ffmpeg/nut/nut-process.js';
import type { NutFrame } from '../../src/ffmpeg/nut/nut-reader.js';
import type { Wire } from '../../src/ffmpeg/wire.js';
import { BufferPool } from '../../src/foundation/buffer-pool.js';
import { US_PER_SECOND } from '../../src/foundation/time.js';
import type { Packet } from '../../src/media/replay-log.js';

/** The wire has no negative times, so all are shifted: by whole seconds, which keeps samples on their grid. */
const WIRE_SHIFT_US = 10_000 * US_PER_SECOND;
/** Reading stops with this much decoded output waiting, and the pipe then holds ffmpeg back. */
const MAX_WAITING_BYTES = 256 * 1024;
const DAMAGE_REPORT = /error while decoding|error submitting packet|decoding error|concealing \d+/i;

/** The parts of a packet as it goes down the pipe. */
export function packetOnWire(wire: Wire, packet: Packet): Uint8Array[] {
  return [wire.packetHeader({ ...packet, timeUs: Math.max(0, packet.timeUs + WIRE_SHIFT_US) }), packet.data];
}

export const timeFromWire = (wireUs: number): number => wireUs - WIRE_SHIFT_US;

/** Gathers what ffmpeg's log says about the output of one run. */
export interface LogReader {
  read(line: LogLine): void;
}

export interface RunPlan {
  readonly args: readonly string[];
  /** They then come through a socket into pooled memory, which takes a third of the CPU. */
  readonly hasPictures?: boolean;
  /** `args` have ffmpeg read its filters from `pipe:3`. */
  readonly awaitsFilters?: boolean;
}

/** One ffmpeg process, decoding from the start or a flush until the next flush or the end of the stream. */
export class DecoderRun<Log extends LogReader> {
  packetsIn = 0;
  framesOut = 0;
  sawDamage = false;
  /** Set once the process has gone and all its output has been read. */
  outcome: { readonly failure: string | undefined } | undefined;
  readonly started: Promise<FfmpegProcess>;
  private wire!: Wire;
  private onProgress: (() => void) | undefined;
  private readonly pool: BufferPool | undefined;
  private process: FfmpegProcess | undefined;
  /** What was written before there was a process. */
  private readonly earlyInput: Uint8Array[] = [];
  private inputHasEnded = false;
  private readonly frames: NutFrame[] = [];
  private waitingBytes = 0;

  /** Starts the process, which loads and then waits for `open`. */
  constructor(
    ffmpeg: Ffmpeg,
    { args, hasPictures, awaitsFilters }: RunPlan,
    readonly log: Log,
  ) {
    const pool = (this.pool = hasPictures ? new BufferPool() : undefined);
    this.started = pool
      ? startRawNutProcess(ffmpeg, args, this.listener(), (bytes) => pool.take(bytes), awaitsFilters ? 1 : 0).then(
          (made) => this.adopt(made),
        )
      : Promise.resolve(this.adopt(startNutProcess(ffmpeg, args, this.listener())));
  }

  get wantsInput(): boolean {
    const stdin = this.process?.stdin;
    return stdin !== undefined && stdin.writable && !stdin.writableNeedDrain;
  }

  /** Its time is that of the wire. */
  get nextFrame(): NutFrame | undefined {
    return this.frames[0];
  }

  /** For a run whose plan `awaitsFilters`. */
  async sendFilters(filters: string): Promise<void> {
    (await this.started).extraPipes[0]!.end(filters);
  }

  /** Comes before the first packet. `onProgress` hears of each frame, of room for input, and of the end. */
  open(wire: Wire, onProgress: () => void): this {
    this.wire = wire;
    this.onProgress = onProgress;
    this.send([wire.header]);
    return this;
  }

  /** The packet's data must not change afterwards. */
  write(packet: Packet): void {
    this.packetsIn++;
    this.send(packetOnWire(this.wire, packet));
  }

  endInput(): void {
    this.inputHasEnded = true;
    this.process?.stdin.end();
  }

  /** Removes `nextFrame`, copying its data to `target` if there is one. */
  takeFrame(target?: Uint8Array): void {
    const frame = this.frames.shift()!;
    let offset = 0;
    for (const part of frame.parts) {
      target?.set(part, offset);
      offset += part.length;
      this.pool?.giveBack(part);
    }
    this.waitingBytes -= frame.sizeBytes;
    if (!this.isFull) this.process?.stdout.resume();
  }

  async kill(): Promise<void> {
    await (this.process ?? (await this.started)).kill();
  }

  private listener(): NutListener {
    let hasBegun = false;
    return {
      onLog: (line) => {
        // Until its first frame, a decoder that starts in mid-stream is only finding its feet.
        hasBegun ||= line.text.startsWith('Output #0');
        this.sawDamage ||= hasBegun && DAMAGE_REPORT.test(line.text);
        this.log.read(line);
        if (this.frames.length > 0) this.onProgress?.();
      },
      onFrame: (frame) => {
        this.frames.push(frame);
        this.framesOut++;
        this.waitingBytes += frame.sizeBytes;
        if (this.isFull) this.process?.stdout.pause();
        this.onProgress?.();
      },
      onEnd: (failure) => {
        this.outcome = { failure: failure ?? (this.inputHasEnded ? undefined : 'ffmpeg stopped early') };
        this.onProgress?.();
      },
    };
  }

  private adopt(process: FfmpegProcess): FfmpegProcess {
    this.process = process;
    process.stdin.on('drain', () => this.onProgress?.());
    this.send(this.earlyInput.splice(0));
    if (this.inputHasEnded) process.stdin.end();
    this.onProgress?.();
    return process;
  }

  private send(parts: readonly Uint8Array[]): void {
    if (!this.process) return void this.earlyInput.push(...parts);
    const { stdin } = this.process;
    stdin.cork();
    for (const part of parts) stdin.write(part);
    stdin.uncork();
  }

  /** Never with one frame alone: what the log failed to say about it shows only once the next has come. */
  private get isFull(): boolean {
    return this.waitingBytes > MAX_WAITING_BYTES && this.frames.length > 1;
  }
}
