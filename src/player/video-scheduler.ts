import type { Clock } from '../foundation/clock.js';
import { toMediaError, type MediaError } from '../foundation/errors.js';
import type { FrameFate, Tracer } from '../trace/tracer.js';
import type { MediaClock } from './media-clock.js';
import type { PlaybackStats } from './playback-stats.js';
import { EntryQueue, type ShownPicture, type VideoEntry } from './render-entries.js';

const TOO_LATE_US = 40_000;
/** However late the frames are, one is shown this often. */
const MAX_FREEZE_US = 100_000;
/** Timers fire up to a millisecond late, so a frame this close to its time is due. */
const EARLY_US = 1_000;
/** Without sound to follow, frame times that step back this far start a new timeline. */
const TIMELINE_RESET_US = 500_000;
/** The last frame stays for as long as the one before it, up to this. */
const MAX_LAST_FRAME_US = 1_000_000;

/** The first frame can come well ahead of the second, which would then be late. The clock waits this long for it. */
const MAX_SECOND_FRAME_WAIT_US = 200_000;

/** Only a frame that waited for its time can be late. */
type Timing = 'by the clock' | 'at once';

/** What the Renderer offers its video half. */
export interface VideoSchedulerHost {
  readonly clock: Clock;
  readonly mediaClock: MediaClock;
  readonly tracer: Tracer | undefined;
  readonly untimed: boolean;
  readonly speed: number;
  readonly stats: PlaybackStats;
  requestUpdate(): void;
  onFrameShown(): void;
  onError(error: MediaError): void;
}

/** The video half of the Renderer: shows each frame at its time on the MediaClock, and drops those too late. */
export class VideoScheduler {
  readonly queue = new EntryQueue<VideoEntry>();
  /** How late the latest frame was. */
  lateUs = 0;
  /** The time of the first frame since the last flush, once it has been shown. */
  firstTimeUs: number | undefined;
  /** The latest picture that went to the Surface since the last flush. */
  shown: ShownPicture | undefined;
  /** How far the MediaClock was past the latest picture when the Surface had shown it, in real time. */
  lagUs: number | undefined;
  private last: { timeUs: number; durationUs: number } | undefined;
  private shownAtUs = 0;
  private framesInSurface = 0;

  constructor(private readonly host: VideoSchedulerHost) {}

  /** The real time until playback need wait no longer for pictures. Infinity while the first has not come. */
  get delayUntilPrimedUs(): number {
    if (this.queue.primed) return 0;
    if (this.firstTimeUs === undefined) return Infinity;
    return Math.max(0, this.shownAtUs + MAX_SECOND_FRAME_WAIT_US - this.host.clock.nowUs());
  }

  get finished(): boolean {
    return this.queue.exhausted && this.framesInSurface === 0 && this.delayUntilEnd() === 0;
  }

  flush(): void {
    this.queue.flush();
    this.lateUs = 0;
    this.last = this.firstTimeUs = this.shown = this.lagUs = undefined;
  }

  /** The first frame after a start or a seek waits for nothing, and shows even while paused. */
  showFirstFrame(): void {
    if (this.last || !this.queue.head) return;
    this.firstTimeUs = this.queue.head.timeUs;
    this.show(this.take());
  }

  /** Shows the next frame now, and gives its time. Undefined while there is none. */
  step(): number | undefined {
    if (!this.queue.head) return undefined;
    const entry = this.take();
    this.lateUs = 0;
    this.show(entry);
    return entry.timeUs;
  }

  /** Does what is due, and gives the real time until it should be called again. */
  update(followsAudio: boolean): number {
    const { clock, mediaClock, untimed, stats, speed } = this.host;
    for (let entry; (entry = this.queue.head);) {
      const stepsBack = this.last !== undefined && entry.timeUs < this.last.timeUs - TIMELINE_RESET_US;
      if (!followsAudio && (untimed || stepsBack)) mediaClock.updateAnchor(entry.timeUs);
      if (untimed) {
        this.show(this.take());
        continue;
      }
      const delayUs = mediaClock.delayUntil(entry.timeUs - EARLY_US * speed);
      if (delayUs > 0) return delayUs;
      this.take();
      this.lateUs = (mediaClock.nowUs ?? 0) - entry.timeUs;
      const [newer] = this.queue.entries;
      const newerIsDue = newer !== undefined && mediaClock.delayUntil(newer.timeUs) === 0;
      if (this.lateUs > TOO_LATE_US * speed && (newerIsDue || clock.nowUs() - this.shownAtUs < MAX_FREEZE_US)) {
        stats.framesDropped++;
        this.trace('late', entry, 'by the clock');
        entry.release();
      } else {
        this.show(entry, 'by the clock');
      }
    }
    return (this.queue.exhausted && this.delayUntilEnd()) || Infinity;
  }

  private delayUntilEnd(): number {
    if (!this.last || this.host.untimed) return 0;
    return this.host.mediaClock.delayUntil(this.last.timeUs + this.last.durationUs);
  }

  private take(): VideoEntry {
    const entry = this.queue.entries.shift()!;
    const stepUs = entry.timeUs - (this.last?.timeUs ?? entry.timeUs);
    this.last = { timeUs: entry.timeUs, durationUs: Math.min(Math.max(stepUs, 0), MAX_LAST_FRAME_US) };
    return entry;
  }

  private show(entry: VideoEntry, timing: Timing = 'at once'): void {
    const { host } = this;
    this.shownAtUs = host.clock.nowUs();
    this.shown = entry;
    this.framesInSurface++;
    entry.render().then(
      (outcome) => {
        this.framesInSurface--;
        if (outcome === 'shown') {
          host.stats.framesRendered++;
          this.lagUs = ((host.mediaClock.nowUs ?? entry.timeUs) - entry.timeUs) / host.speed;
          host.onFrameShown();
        } else {
          host.stats.framesDropped++;
        }
        this.trace(outcome, entry, timing);
        if (this.queue.exhausted) host.requestUpdate();
      },
      (error: unknown) => host.onError(toMediaError(error)),
    );
  }

  private trace(outcome: FrameFate, { timeUs }: VideoEntry, timing: Timing): void {
    if (!this.host.tracer) return;
    const { mediaClock, speed, stats } = this.host;
    const nowUs = timing === 'by the clock' ? mediaClock.nowUs : undefined;
    const lateUs = nowUs === undefined ? undefined : Math.round((nowUs - timeUs) / speed);
    const dropped = stats.framesDropped;
    this.host.tracer({ layer: 'Renderer', id: 'renderer', event: 'frame', outcome, timeUs, lateUs, dropped });
  }
}
