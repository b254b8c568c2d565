import { FfmpegProcess, type LogLine } from '../../src/ffmpeg/ffmpeg-process.js';
import type { Ffmpeg } from '../../src/ffmpeg/find-ffmpeg.js';
import { NutReader, type NutFrame } from '../../src/ffmpeg/nut/nut-reader.js';
import type { Wire } from '../../src/ffmpeg/wire.js';
import { describeError } from '../../src/foundation/errors.js';
import { US_PER_SECOND } from '../../src/foundation/time.js';
import type { Packet } from '../../src/media/replay-log.js';

/** The wire has no negative times, so all are shifted: by whole seconds, which keeps samples on their grid. */
const WIRE_SHIFT_US = 10_000 * US_PER_SECOND;
/** Reading stops with this much decoded output waiting, and the pipe then holds ffmpeg back. */
const MAX_WAITING_BYTES = 256 * 1024;
const DAMAGE_REPORT = /error while decoding|error submitting packet|decoding error|concealing \d+/i;

/** A packet as it goes down the pipe. */
export function packetOnWire(wire: Wire, packet: Packet): Uint8Array {
  return Buffer.concat([
    wire.packetHeader({ ...packet, timeUs: Math.max(0, packet.timeUs + WIRE_SHIFT_US) }),
    packet.data,
  ]);
}

export const timeFromWire = (wireUs: number): number => wireUs - WIRE_SHIFT_US;

/** Gathers what ffmpeg's log says about the output of one run. */
export interface LogReader {
  read(line: LogLine): void;
}

/** One ffmpeg process, decoding from the start or a flush until the next flush or the end of the stream. */
export class DecoderRun<Log extends LogReader> {
  packetsIn = 0;
  framesOut = 0;
  sawDamage = false;
  /** Set once the process has gone and all its output has been read. */
  outcome: { readonly failure: string | undefined } | undefined;
  private readonly process: FfmpegProcess;
  private readonly frames: NutFrame[] = [];
  private waitingBytes = 0;
  private wireFailure: string | undefined;

  constructor(
    ffmpeg: Ffmpeg,
    args: readonly string[],
    private readonly wire: Wire,
    readonly log: Log,
    onProgress: () => void,
  ) {
    let hasBegun = false;
    this.process = new FfmpegProcess(ffmpeg, args, {
      onLog: (line) => {
        // Until its first frame, a decoder that starts in mid-stream is only finding its feet.
        hasBegun ||= line.text.startsWith('Output #0');
        this.sawDamage ||= hasBegun && DAMAGE_REPORT.test(line.text);
        log.read(line);
        if (this.frames.length > 0) onProgress();
      },
    });
    const { stdin, stdout } = this.process;
    const reader = new NutReader((frame) => {
      this.frames.push(frame);
      this.framesOut++;
      this.waitingBytes += frame.sizeBytes;
      if (this.isFull) stdout.pause();
      onProgress();
    });
    stdout.on('data', (chunk: Buffer) => {
      try {
        reader.push(chunk);
      } catch (error) {
        this.wireFailure ??= describeError(error);
        void this.process.kill();
      }
    });
    stdin.on('drain', onProgress).write(wire.header);
    void this.process.ended.then((failure) => {
      this.outcome = {
        failure: this.wireFailure ?? failure ?? (stdin.writableEnded ? undefined : 'ffmpeg stopped early'),
      };
      onProgress();
    });
  }

  get wantsInput(): boolean {
    const { stdin } = this.process;
    return stdin.writable && !stdin.writableNeedDrain;
  }

  /** Its time is that of the wire. */
  get nextFrame(): NutFrame | undefined {
    return this.frames[0];
  }

  /** Copies the packet. */
  write(packet: Packet): void {
    this.packetsIn++;
    this.process.stdin.write(packetOnWire(this.wire, packet));
  }

  endInput(): void {
    this.process.stdin.end();
  }

  /** Removes `nextFrame`, copying its data to `target` if there is one. */
  takeFrame(target?: Uint8Array): void {
    const frame = this.frames.shift()!;
    let offset = 0;
    for (const part of frame.parts) {
      target?.set(part, offset);
      offset += part.length;
    }
    this.waitingBytes -= frame.sizeBytes;
    if (!this.isFull) this.process.stdout.resume();
  }

  kill(): Promise<void> {
    return this.process.kill();
  }

  /** Never with one frame alone: what the log failed to say about it shows only once the next has come. */
  private get isFull(): boolean {
    return this.waitingBytes > MAX_WAITING_BYTES && this.frames.length > 1;
  }
}
