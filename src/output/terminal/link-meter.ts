/** An update that is smaller, or over sooner, tells more about the terminal's timers than about its speed. */
const MIN_TIMED_BYTES = 4096;
const MIN_TIMED_MS = 25;
/** A quick update shows only that the link is at least so fast, and none is believed to have been quicker than this. */
const QUICKEST_MS = 10;
/** The best of so many timings counts, so one hiccup changes nothing. */
const TIMINGS_KEPT = 2;
/** After an update that took this long, waiting for a second opinion would cost too much. */
const ALARMING_MS = 500;
/** One update may be on its way while the terminal draws another, and one more for each of these in a round trip. */
const SHORTEST_FRAME_MS = 16;
const BASE_UPDATES_IN_FLIGHT = 2;
/** How much may queue up behind what fills the link. */
const QUEUE_MS = 10;

export interface Moment {
  readonly atMs: number;
  /** As in TerminalStreams. */
  readonly busyMs: number;
}

export interface SentUpdate {
  readonly bytes: number;
  readonly sentAt: Moment;
}

/** Works out from the arrivals of updates how fast the way to the screen is, and whether it has room for another. */
export class LinkMeter {
  private readonly inFlight = new Set<SentUpdate>();
  private timings: number[] = [];
  private roundTripMs: number | undefined;
  private lastArrival: Moment = { atMs: -Infinity, busyMs: 0 };

  /** Infinite until something has been slow. */
  get bytesPerMs(): number {
    return this.timings.length > 0 ? Math.max(...this.timings) : Infinity;
  }

  get isFull(): boolean {
    const roundTripMs = this.roundTripMs ?? 0;
    if (this.inFlight.size >= BASE_UPDATES_IN_FLIGHT + Math.floor(roundTripMs / SHORTEST_FRAME_MS)) return true;
    const bytes = [...this.inFlight].reduce((sum, update) => sum + update.bytes, 0);
    return bytes > this.bytesPerMs * (roundTripMs + QUEUE_MS);
  }

  sent(bytes: number, sentAt: Moment): SentUpdate {
    const update = { bytes, sentAt };
    this.inFlight.add(update);
    return update;
  }

  /** For one that was cut short, or never confirmed. */
  forget(update: SentUpdate): void {
    this.inFlight.delete(update);
  }

  arrived(update: SentUpdate, now: Moment): void {
    this.inFlight.delete(update);
    const { bytes, sentAt } = update;
    // It had the link to itself only once the update before it was through.
    const elapsedMs = now.atMs - Math.max(sentAt.atMs + (this.roundTripMs ?? 0), this.lastArrival.atMs);
    const busyMs = now.busyMs - Math.max(sentAt.busyMs, this.lastArrival.busyMs);
    // A slow link leaves this process idle. If it was mostly busy, the link may have been waiting for it: that excuses
    // as much slowness as the known speed allows, and proves no greater speed.
    const excusedMs = busyMs > elapsedMs / 2 ? Math.min(busyMs, Math.max(elapsedMs - bytes / this.bytesPerMs, 0)) : 0;
    const tookMs = elapsedMs - excusedMs;
    this.lastArrival = now;
    if (bytes < MIN_TIMED_BYTES) this.roundTripMs = Math.min(this.roundTripMs ?? Infinity, now.atMs - sentAt.atMs);
    else if (tookMs >= ALARMING_MS) this.timings = [bytes / tookMs];
    else if (tookMs >= MIN_TIMED_MS) this.keep(bytes / tookMs);
    else this.keep(Math.max(this.bytesPerMs, bytes / Math.max(tookMs, QUICKEST_MS)));
  }

  private keep(bytesPerMs: number): void {
    this.timings = [...this.timings, bytesPerMs].slice(-TIMINGS_KEPT);
  }
}
