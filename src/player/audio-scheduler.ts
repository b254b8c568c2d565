import type { Clock } from '../foundation/clock.js';
import type { AudioOutput } from './audio-output.js';
import type { MediaClock } from './media-clock.js';
import { EntryQueue, type AudioEntry } from './render-entries.js';

const POLL_US = 40_000;
const STARTUP_POLL_US = 4_000;
/** A longer hole in the sound is waited out beside the picture; a shorter one is closed up. */
const MAX_CLOSED_GAP_US = 100_000;
/** With this little left to hear and no more coming, the sink is drained before it can run dry. */
const LOW_WATER_US = 80_000;
const STUCK_SINK_US = 1_500_000;

export interface AudioSchedulerHost {
  readonly clock: Clock;
  readonly mediaClock: MediaClock;
  readonly untimed: boolean;
  requestUpdate(): void;
  note(text: string): void;
}

/** The audio half of the Renderer: feeds the sink and, while sound is playing, drives the MediaClock by it. */
export class AudioScheduler {
  readonly queue = new EntryQueue<AudioEntry>();
  /** In `silent` nothing is in the sink, and the MediaClock runs by the system clock. */
  private phase: 'silent' | 'playing' | 'draining' = 'silent';
  private sinkRunning = false;
  private stuck = false;
  private progress: { heardUs: number | undefined; atUs: number } | undefined;
  private generation = 0;

  constructor(
    private readonly output: AudioOutput,
    private readonly host: AudioSchedulerHost,
  ) {}

  get drivesClock(): boolean {
    return this.phase !== 'silent';
  }

  get finished(): boolean {
    return this.queue.exhausted && (this.phase === 'silent' || this.stuck);
  }

  push(entry: AudioEntry): void {
    this.output.open(entry.format);
    this.queue.push(entry);
  }

  /** Stops the sound at once; the next `update` that is not paused starts it again. */
  pause(): void {
    if (this.sinkRunning) this.output.sink.pause();
    this.sinkRunning = false;
    this.progress = undefined;
  }

  flush(): void {
    this.generation++;
    this.pause();
    this.queue.flush();
    this.output.flush();
    this.phase = 'silent';
    this.stuck = false;
  }

  /** Does what is due, and gives the real time until it should be called again. */
  update(paused: boolean, besidePicture: boolean): number {
    const { mediaClock, untimed } = this.host;
    const keepsGaps = besidePicture && !untimed;
    if (this.phase === 'silent') {
      const { head } = this.queue;
      if (!head) return Infinity;
      const delayUs = keepsGaps ? mediaClock.delayUntil(head.timeUs) : 0;
      // A device takes a while to start, and the picture waits for it here.
      mediaClock.setCeiling(head.timeUs);
      if (delayUs > 0 || !this.output.isOpen) return delayUs || Infinity;
      this.phase = 'playing';
    }
    if (this.phase === 'playing') this.feed(keepsGaps);
    if (paused) return Infinity;
    if (!this.sinkRunning) this.output.sink.resume();
    this.sinkRunning = true;
    if (this.phase === 'playing' && this.hasReachedBreak(keepsGaps)) this.drain();
    return untimed ? Infinity : this.driveClock();
  }

  private feed(keepsGaps: boolean): void {
    for (let entry; (entry = this.queue.head) && this.output.sink.wantsData;) {
      if (keepsGaps && this.followsGap(entry)) break;
      this.output.write(entry.samples, entry.format, entry.timeUs);
      if (this.host.untimed) this.host.mediaClock.updateAnchor(entry.timeUs);
      this.queue.entries.shift()?.release();
    }
  }

  private followsGap(entry: AudioEntry): boolean {
    return entry.timeUs - (this.output.endUs ?? Infinity) > MAX_CLOSED_GAP_US;
  }

  private hasReachedBreak(keepsGaps: boolean): boolean {
    const { head, supply } = this.queue;
    if (head) return keepsGaps && this.followsGap(head);
    const unheardUs = (this.output.endUs ?? 0) - (this.host.mediaClock.nowUs ?? 0);
    return supply === 'ended' || (supply === 'gap' && keepsGaps && unheardUs < LOW_WATER_US);
  }

  private drain(): void {
    const { generation, output, host } = this;
    this.phase = 'draining';
    void output.drain().then(() => {
      if (generation !== this.generation) return;
      this.phase = 'silent';
      this.stuck = false;
      this.progress = undefined;
      host.mediaClock.setCeiling(Infinity);
      const endUs = output.endUs ?? 0;
      if ((host.mediaClock.nowUs ?? 0) < endUs) host.mediaClock.updateAnchor(endUs);
      output.flush();
      this.sinkRunning = false;
      host.requestUpdate();
    });
  }

  private driveClock(): number {
    const { mediaClock } = this.host;
    const heard = this.output.heard();
    const endUs = this.output.endUs ?? 0;
    if (this.isStuck(heard?.mediaUs)) {
      mediaClock.setCeiling(Infinity);
      while (this.queue.head && mediaClock.delayUntil(this.queue.head.timeUs) === 0)
        this.queue.entries.shift()?.release();
    } else if (heard) {
      const draining = this.phase === 'draining';
      mediaClock.setCeiling(draining ? Infinity : endUs);
      // At the end of a drain the position stands still, while the picture must go on.
      if (!draining || heard.mediaUs < endUs - STARTUP_POLL_US) mediaClock.updateAnchor(heard.mediaUs, heard.atUs);
    } else if (this.phase === 'playing' || this.progress?.heardUs === undefined) {
      mediaClock.setCeiling(mediaClock.nowUs ?? 0);
      return STARTUP_POLL_US;
    }
    return POLL_US;
  }

  /** Whether the sink has had sound to play for a long time, and played none of it. */
  private isStuck(heardUs: number | undefined): boolean {
    const nowUs = this.host.clock.nowUs();
    const starved = this.phase === 'playing' && this.output.sink.wantsData;
    if (!this.progress || starved || (heardUs !== undefined && heardUs !== this.progress.heardUs)) {
      this.progress = { heardUs, atUs: nowUs };
    }
    const stuck = nowUs - this.progress.atUs > STUCK_SINK_US;
    if (stuck && !this.stuck) this.host.note('the audio sink is not playing: pacing by the system clock');
    return (this.stuck = stuck);
  }
}
