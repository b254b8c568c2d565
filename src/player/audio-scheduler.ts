import type { Clock } from '../foundation/clock.js';
import type { MediaError } from '../foundation/errors.js';
import type { AudioSinkListener } from '../output/audio/audio-sink.js';
import { RECOVERY_ID, type Tracer } from '../trace/tracer.js';
import type { AudioOutput } from './audio-output.js';
import type { MediaClock } from './media-clock.js';
import type { PlaybackStats, SinkFigures } from './playback-stats.js';
import { entryEndUs, entryFrom, EntryQueue, type AudioEntry } from './render-entries.js';
import { SinkProgress } from './sink-progress.js';
import { UnheardSound, type SoundGlimpse } from './unheard-sound.js';

const POLL_US = 40_000;
const STARTUP_POLL_US = 4_000;
/** A longer hole in the sound is waited out beside the picture; a shorter one is closed up. */
export const MAX_CLOSED_GAP_US = 100_000;
/** With this little left to hear and no more coming, the sink is drained before it can run dry. */
const LOW_WATER_US = 80_000;

/** What the Renderer offers its audio half. */
export interface AudioSchedulerHost {
  readonly clock: Clock;
  readonly mediaClock: MediaClock;
  readonly tracer: Tracer | undefined;
  readonly untimed: boolean;
  readonly stats: PlaybackStats;
  readonly speed: number;
  /** The output is another player's for now. */
  readonly isStandingBy: boolean;
  /** Another item will start when this one completes. */
  hasSuccessor(): boolean;
  /** The sound of the next item, if it can follow this one's at once. */
  joinableSound(): AudioScheduler | undefined;
  requestUpdate(): void;
  note(text: string): void;
  onError(error: MediaError): void;
}

/** The next item's sound is being written behind this one's, which ends at `atUs`, with its times moved to follow on. */
interface Join {
  readonly next: AudioScheduler;
  readonly atUs: number;
  readonly shiftUs: number;
}

/** The audio half of the Renderer: feeds the sink and, while sound is playing, drives the MediaClock by it. */
export class AudioScheduler {
  readonly queue = new EntryQueue<AudioEntry>();
  /** How much later on the MediaClock sound is due than its own times say. */
  delayUs = 0;
  /** The speed of what is being heard. Undefined while the sink does not drive the clock. */
  heardSpeed: number | undefined;
  private readonly unheard = new UnheardSound();
  /** Sound before this time of its own has been stepped over. */
  private skipUntilUs = -Infinity;
  private join: Join | undefined;
  private readonly sinkListener: AudioSinkListener = {
    onWantsData: () => this.host.requestUpdate(),
    onUnderrun: () => {
      this.host.stats.audioUnderruns++;
      this.host.note('the audio sink ran dry');
    },
    onError: (error) => this.host.onError(error),
  };
  /** In `silent` nothing is in the sink, and the MediaClock runs by the system clock. */
  private phase: 'silent' | 'playing' | 'draining' = 'silent';
  private sinkRunning = false;
  private progress = new SinkProgress();
  /** Counts the times that the sink was emptied, each of which makes a drain meaningless. */
  private generation = 0;

  constructor(
    private readonly output: AudioOutput,
    private readonly host: AudioSchedulerHost,
  ) {}

  get drivesClock(): boolean {
    return this.phase !== 'silent';
  }

  get finished(): boolean {
    return this.queue.exhausted && (this.phase === 'silent' || this.progress.isStuck || this.delayUntilJoin() === 0);
  }

  get primed(): boolean {
    return this.queue.primed || this.unheard.first !== undefined;
  }

  /** When the first sound that has not been heard is due on the MediaClock. */
  get firstTimeUs(): number | undefined {
    const first = this.unheard.first ?? this.queue.head;
    return first && first.timeUs + this.delayUs;
  }

  /** When the sound that is in the sink ends on the MediaClock. */
  get endUs(): number {
    return (this.output.endUs ?? 0) + this.delayUs;
  }

  get sinkFigures(): SinkFigures {
    const { name } = this.output.sink;
    if (this.phase === 'silent') return { name, state: 'idle', queuedUs: 0 };
    const state = !this.sinkRunning ? 'paused' : this.progress.isStuck ? 'stuck' : this.phase;
    return { name, state, queuedUs: Math.max(0, this.endUs - (this.host.mediaClock.nowUs ?? 0)) };
  }

  /** False if the sink cannot do that. */
  replaceDevice(cause: string): boolean {
    const { sink } = this.output;
    sink.replaceDevice?.(cause);
    return sink.replaceDevice !== undefined;
  }

  glimpse(frames: number): SoundGlimpse | undefined {
    return this.unheard.glimpse((this.host.mediaClock.nowUs ?? 0) - this.delayUs, frames);
  }

  push(entry: AudioEntry): void {
    if (!this.host.isStandingBy) this.takeOutput(entry);
    this.queue.push(entry);
  }

  /** Stops the sound at once; the next `update` that is not paused starts it again. */
  pause(): void {
    if (this.sinkRunning && this.hasOutput) this.output.sink.pause();
    this.sinkRunning = false;
    this.progress.onPaused();
  }

  flush(): void {
    this.takeBack();
    this.queue.flush();
    this.skipUntilUs = -Infinity;
  }

  /** Empties the sink, and goes on from `clockUs`, which must not be earlier than what has been heard. */
  moveTo(clockUs: number): void {
    this.takeBack();
    this.skipUntilUs = clockUs - this.delayUs;
  }

  /** Passes the sink on as it runs, if `next` is the one whose sound it is playing. */
  handOver(next: AudioScheduler | undefined): void {
    if (!next || next !== this.join?.next) return;
    this.output.shiftTimes(-this.join.shiftUs);
    this.output.listener = next.sinkListener;
    next.phase = 'playing';
    next.sinkRunning = this.sinkRunning;
    this.join = undefined;
    this.takeBack();
    this.queue.flush();
  }

  release(): void {
    if (this.hasOutput) this.output.listener = undefined;
  }

  /** Does what is due, and gives the real time until it should be called again. */
  update(paused: boolean, besidePicture: boolean): number {
    const { mediaClock, untimed } = this.host;
    const keepsGaps = besidePicture && !untimed;
    if (this.hasOutput) this.followDeviceChange();
    if (this.phase === 'silent') {
      const head = this.skipAhead();
      if (!head) return Infinity;
      this.takeOutput(head);
      const delayUs = keepsGaps ? mediaClock.delayUntil(head.timeUs + this.delayUs) : 0;
      // A device takes a while to start, and the picture waits for it here.
      mediaClock.setCeiling(head.timeUs + this.delayUs);
      if (delayUs > 0 || !this.output.isOpen) return delayUs || Infinity;
      this.phase = 'playing';
    }
    if (this.phase === 'playing') this.feed(keepsGaps);
    if (paused) return Infinity;
    if (!this.sinkRunning) this.output.sink.resume();
    this.sinkRunning = true;
    if (this.phase === 'playing' && this.hasReachedBreak(keepsGaps)) this.drain();
    return untimed ? Infinity : Math.min(this.driveClock(), this.delayUntilJoin() || Infinity);
  }

  private get hasOutput(): boolean {
    return this.output.listener === this.sinkListener;
  }

  private takeOutput({ format }: AudioEntry): void {
    if (!this.hasOutput) this.output.flush();
    this.output.listener = this.sinkListener;
    this.output.open(format);
  }

  /** What the old device had not played goes to the new one. */
  private followDeviceChange(): void {
    const change = this.output.sink.takeDeviceChange?.();
    if (!change) return;
    const { mediaClock, stats, tracer } = this.host;
    tracer?.({ layer: 'Renderer', id: RECOVERY_ID, event: 'note', text: change.text });
    if (change.isRecovery) stats.recoveries++;
    if (this.phase !== 'silent') this.moveTo(mediaClock.nowUs ?? 0);
  }

  /** Empties the sink, and returns what it held to the queues that it came from. */
  private takeBack(): void {
    this.generation++;
    this.pause();
    if (this.hasOutput) this.output.flush();
    for (const owner of [this, this.join?.next]) owner?.queue.entries.unshift(...owner.unheard.takeAll());
    this.join = this.heardSpeed = undefined;
    this.phase = 'silent';
    this.progress = new SinkProgress();
  }

  /** Gives the head of the queue, once what has been stepped over is gone. */
  private skipAhead(): AudioEntry | undefined {
    const { entries } = this.queue;
    while (entries[0] && entryEndUs(entries[0]) <= this.skipUntilUs) entries.shift()?.release();
    if (!entries[0]) return undefined;
    entries[0] = entryFrom(entries[0], this.skipUntilUs);
    this.skipUntilUs = -Infinity;
    return entries[0];
  }

  private feed(keepsGaps: boolean): void {
    const { queue, output } = this;
    while (queue.head && output.sink.wantsData && !(keepsGaps && this.followsGap(queue.head))) this.writeFrom(this, 0);
    if (!queue.exhausted || this.host.untimed) return;
    const join = (this.join ??= this.beginJoin());
    while (join?.next.queue.head && output.sink.wantsData) this.writeFrom(join.next, join.shiftUs);
  }

  private writeFrom(owner: AudioScheduler, shiftUs: number): void {
    const { untimed, mediaClock, speed } = this.host;
    const entry = owner.queue.entries.shift()!;
    this.output.write(entry.samples, entry.format, entry.timeUs + shiftUs, speed);
    if (untimed) mediaClock.updateAnchor(entry.timeUs);
    else owner.unheard.add(entry);
    entry.release();
  }

  private beginJoin(): Join | undefined {
    const next = this.host.joinableSound();
    const atUs = this.output.endUs;
    if (!next?.queue.head || next.output !== this.output || atUs === undefined) return undefined;
    this.host.note('the next item follows on in the sink');
    return { next, atUs, shiftUs: atUs - next.queue.head.timeUs };
  }

  private delayUntilJoin(): number {
    return this.join ? this.host.mediaClock.delayUntil(this.join.atUs + this.delayUs) : Infinity;
  }

  private followsGap(entry: AudioEntry): boolean {
    return entry.timeUs - (this.output.endUs ?? Infinity) > MAX_CLOSED_GAP_US;
  }

  private hasReachedBreak(keepsGaps: boolean): boolean {
    const { head, supply } = this.queue;
    if (head) return keepsGaps && this.followsGap(head);
    const { mediaClock, speed, untimed } = this.host;
    const isLow = this.endUs - this.output.heldUs - (mediaClock.nowUs ?? 0) < LOW_WATER_US * speed;
    // The next item has until the last moment to get its sound ready.
    if (supply === 'ended') return isLow || untimed || !this.host.hasSuccessor();
    return supply === 'gap' && keepsGaps && isLow;
  }

  private drain(): void {
    const { generation, output, host } = this;
    this.phase = 'draining';
    void output.drain().then(() => {
      if (generation !== this.generation) return;
      host.mediaClock.setCeiling(Infinity);
      if ((host.mediaClock.nowUs ?? 0) < this.endUs) host.mediaClock.updateAnchor(this.endUs);
      for (const owner of [this, this.join?.next]) owner?.unheard.forgetUntil(Infinity);
      this.takeBack();
      host.requestUpdate();
    });
  }

  private driveClock(): number {
    const { mediaClock } = this.host;
    const heard = this.output.heard();
    const { endUs, delayUs } = this;
    this.lookAtProgress(heard?.mediaUs);
    if (this.progress.isStuck) {
      this.heardSpeed = undefined;
      mediaClock.setCeiling(Infinity);
      while (this.queue.head && mediaClock.delayUntil(this.queue.head.timeUs + delayUs) === 0)
        this.queue.entries.shift()?.release();
    } else if (heard) {
      const draining = this.phase === 'draining';
      const heardUs = heard.mediaUs + delayUs;
      this.heardSpeed = heard.speed;
      this.unheard.forgetUntil(heard.mediaUs);
      mediaClock.setCeiling(draining ? Infinity : endUs);
      // At the end of a drain the position stands still, while the picture must go on.
      if (!draining || heardUs < endUs - STARTUP_POLL_US) mediaClock.updateAnchor(heardUs, heard.atUs);
    } else if (this.phase === 'playing' || !this.progress.hasPosition) {
      mediaClock.setCeiling(mediaClock.nowUs ?? 0);
      return STARTUP_POLL_US;
    }
    return POLL_US;
  }

  private lookAtProgress(heardUs: number | undefined): void {
    const { progress, host } = this;
    const wasStuck = progress.isStuck;
    progress.look(host.clock.nowUs(), heardUs, this.phase === 'playing' && this.output.sink.wantsData);
    if (progress.isStuck && !wasStuck) host.note('the audio sink is not playing: pacing by the system clock');
  }
}
