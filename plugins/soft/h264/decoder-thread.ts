import { Worker } from 'node:worker_threads';
import { describeError } from '../../../src/foundation/errors.js';
import { packagePath } from '../../../src/foundation/package-path.js';
import type { VideoFormat } from '../../../src/media/media-format.js';
import type { Input, Outcome, Report, Room, SharedPicture, WorkerSetup } from './worker-messages.js';

/** Enough that the worker need not wait for a busy main thread. */
const PACKETS_AHEAD = 4;
const PICTURES_AHEAD = 3;

export interface ThreadListener {
  /** There may be output, or room for input. */
  onProgress(): void;
  onDamage(cause: string): void;
}

/** The component's end of the worker thread. It keeps the process alive only while the worker has work to do. */
export class DecoderThread {
  private readonly worker: Worker;
  private readonly sharedRun = new Int32Array(new SharedArrayBuffer(4));
  private run = 0;
  private inputsPending = 0;
  private roomsLent = 0;
  private pictures: SharedPicture[] = [];
  /**
   * The first picture starts the clock, while the worker's code is not yet optimized and a stream's packets are often
   * at their largest. So it is held until the worker has gone as far ahead as it can.
   */
  private hasHeadStart = false;
  private outcome: Outcome | undefined;
  /** The thread has died, which no flush mends. */
  private crash: Outcome | undefined;

  constructor(
    track: VideoFormat,
    private readonly listener: ThreadListener,
  ) {
    // A view would take the whole of its buffer along.
    const codecConfig = track.codecConfig && new Uint8Array(track.codecConfig);
    const workerData: WorkerSetup = { track: { ...track, codecConfig }, run: this.sharedRun };
    this.worker = new Worker(packagePath('dist', 'h264-worker.js'), { workerData, execArgv: [] });
    this.worker.on('message', (report: Report) => this.onReport(report));
    this.worker.on('error', (error) => {
      this.crash = { what: 'failed', run: this.run, kind: 'codec', message: describeError(error) };
      listener.onProgress();
    });
    for (let count = 0; count < PICTURES_AHEAD; count++) this.lend(undefined);
  }

  get wantsInput(): boolean {
    return this.inputsPending < PACKETS_AHEAD;
  }

  get nextOutput(): SharedPicture | Outcome | undefined {
    return this.hasHeadStart ? (this.pictures[0] ?? this.outcome ?? this.crash) : this.crash;
  }

  decode(packet: Uint8Array, timeUs: number): void {
    this.inputsPending++;
    this.post({ what: 'packet', run: this.run, data: new Uint8Array(packet), timeUs });
  }

  endInput(): void {
    this.inputsPending++;
    this.post({ what: 'end', run: this.run });
  }

  /** Drops `nextOutput`. A picture's memory is then the caller's, who gives `spare` in exchange. */
  takeOutput(spare?: Uint8Array): void {
    if (this.pictures.shift()) this.lend(spare?.buffer instanceof SharedArrayBuffer ? spare : undefined);
    else this.outcome = undefined;
  }

  /** Takes effect at once: the worker only finishes the packet that it is in. */
  flush(): void {
    Atomics.store(this.sharedRun, 0, ++this.run);
    this.inputsPending = 0;
    this.outcome = undefined;
    for (const { data } of this.pictures.splice(0)) this.lend(data);
    this.holdProcessIfBusy();
  }

  async stop(): Promise<void> {
    this.worker.removeAllListeners('message');
    this.worker.ref();
    await this.worker.terminate();
  }

  private lend(data: Uint8Array | undefined): void {
    this.roomsLent++;
    this.post({ what: 'room', data });
  }

  private post(message: Input | Room): void {
    this.worker.postMessage(message);
    this.holdProcessIfBusy();
  }

  private get isBusy(): boolean {
    return this.inputsPending > 0 && this.roomsLent > 0;
  }

  private holdProcessIfBusy(): void {
    if (this.isBusy) this.worker.ref();
    else this.worker.unref();
  }

  private onReport(report: Report): void {
    if (report.what === 'picture') this.roomsLent--;
    if (report.run !== this.run) {
      if (report.what === 'picture') this.lend(report.data);
      return;
    }
    if (report.what === 'picture') {
      this.pictures.push(report);
    } else if (report.what === 'decoded') {
      this.inputsPending--;
      if (report.damage !== undefined) this.listener.onDamage(report.damage);
    } else {
      this.inputsPending = 0;
      this.outcome = report;
    }
    this.hasHeadStart ||= !this.isBusy && (this.pictures.length > 0 || this.outcome !== undefined);
    this.holdProcessIfBusy();
    this.listener.onProgress();
  }
}
