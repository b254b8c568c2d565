import type { Cancel } from '../foundation/clock.js';
import type { MediaError } from '../foundation/errors.js';
import { AHandler } from '../foundation/handler.js';
import { ALooper } from '../foundation/looper.js';
import type { TrackKind } from '../media/media-format.js';
import type { AudioOutput } from './audio-output.js';
import { AudioScheduler, MAX_CLOSED_GAP_US, type AudioSchedulerHost } from './audio-scheduler.js';
import { MediaClock } from './media-clock.js';
import type { RendererFigures } from './playback-stats.js';
import type { PlayerContext } from './player-context.js';
import { entryEndUs, type RenderEntry, type ShownPicture } from './render-entries.js';
import type { SoundGlimpse } from './unheard-sound.js';
import { VideoScheduler, type VideoSchedulerHost } from './video-scheduler.js';

/** With less than this left to present, a track is about to run dry. */
const LOW_WATER_US = { audio: 120_000, video: 20_000 } as const;

export interface RendererListener {
  /** Every track has its first output since the start or the last flush, and the first frame has been sent. */
  onPrerolled(): void;
  onFrameShown(): void;
  onCompleted(): void;
  onError(error: MediaError): void;
  /** The Renderer that will start when this one completes. */
  successor(): NuPlayerRenderer | undefined;
}

export interface RendererTracks {
  readonly audioOutput: AudioOutput | undefined;
  readonly hasVideo: boolean;
}

/** Presents decoded sound and pictures together, on a MediaClock. It starts paused. */
export class NuPlayerRenderer extends AHandler<{ readonly what: 'update' }> {
  private readonly mediaClock: MediaClock;
  private readonly audio: AudioScheduler | undefined;
  private readonly video: VideoScheduler | undefined;
  private phase: 'prerolling' | 'running' | 'completed' = 'prerolling';
  private readonly holds = { paused: true, buffering: false };
  /** Each track's latest entry since the last flush. A frame is taken to last as long as the one before it. */
  private readonly latest = new Map<TrackKind, { readonly timeUs: number; readonly durationUs: number }>();
  private readonly host: AudioSchedulerHost & VideoSchedulerHost & { speed: number; isStandingBy: boolean };
  private waitingSteps = 0;
  private updateIsDue = false;
  private cancelUpdate: Cancel | undefined;

  constructor(
    { environment: { clock, tracer }, untimed, stats }: PlayerContext,
    tracks: RendererTracks,
    private readonly listener: RendererListener,
  ) {
    super(new ALooper(clock));
    this.mediaClock = new MediaClock(clock, tracer);
    this.host = {
      clock,
      mediaClock: this.mediaClock,
      tracer,
      untimed,
      stats,
      speed: 1,
      isStandingBy: false,
      hasSuccessor: () => listener.successor() !== undefined,
      joinableSound: () => this.joinableSound(),
      requestUpdate: () => this.requestUpdate(),
      note: (text: string) => tracer?.({ layer: 'Renderer', id: 'renderer', event: 'note', text }),
      onFrameShown: () => listener.onFrameShown(),
      onError: (error: MediaError) => listener.onError(error),
    };
    if (tracks.hasVideo) this.video = new VideoScheduler(this.host);
    if (tracks.audioOutput) this.audio = new AudioScheduler(tracks.audioOutput, this.host);
  }

  /** Undefined from a flush until playback has prerolled. */
  get positionUs(): number | undefined {
    return this.mediaClock.nowUs;
  }

  get isPrerolling(): boolean {
    return this.phase === 'prerolling';
  }

  get hasCompleted(): boolean {
    return this.phase === 'completed';
  }

  get videoLateUs(): number {
    return this.video?.lateUs ?? 0;
  }

  get shownPicture(): ShownPicture | undefined {
    return this.video?.shown;
  }

  get pictureLagUs(): number | undefined {
    return this.video?.lagUs;
  }

  get isPaused(): boolean {
    return this.holds.paused;
  }

  get figures(): RendererFigures {
    const { audio, video, holds, host, phase } = this;
    const hold = holds.paused ? 'paused' : holds.buffering ? 'buffering' : undefined;
    return {
      state: host.isStandingBy ? 'standing by' : (hold ?? phase),
      queuedFrames: video?.queue.entries.length ?? 0,
      queuedSoundBuffers: audio?.queue.entries.length ?? 0,
      sink: audio?.sinkFigures,
      clockUs: this.positionUs,
      clockFollows: audio?.heardSpeed === undefined ? 'system' : 'sound',
      speed: host.speed,
    };
  }

  get audioDelayUs(): number {
    return this.audio?.delayUs ?? 0;
  }

  /** The sound goes on as it is, and the picture waits or hurries. Without a picture to time, it does nothing. */
  setAudioDelay(delayUs: number): void {
    if (this.audio && this.video && !this.host.untimed) this.audio.delayUs = delayUs;
    this.requestUpdate();
  }

  setSpeed(speed: number): void {
    if (speed === this.host.speed) return;
    this.host.speed = speed;
    this.refillSink();
  }

  /** While paused, has the sound that waits in the sink written again, at the speed and volume that now hold. */
  refillSink(): void {
    if (this.paused && this.positionUs !== undefined) this.audio?.moveTo(this.positionUs);
    this.requestUpdate();
  }

  /** Has the sink give up its device for another. False if it cannot. */
  replaceAudioDevice(cause: string): boolean {
    return this.audio?.replaceDevice(cause) ?? false;
  }

  glimpseSound(frames: number): SoundGlimpse | undefined {
    return this.audio?.glimpse(frames);
  }

  /** While paused, shows the next frame as soon as there is one, and moves the clock and the sound to it. */
  stepForward(): void {
    this.waitingSteps++;
    this.requestUpdate();
  }

  cancelSteps(): void {
    this.waitingSteps = 0;
  }

  /** Collects entries, but leaves the Surface and the sink to another Renderer until it is first unpaused. */
  standBy(): void {
    this.host.isStandingBy = true;
  }

  /** After completion, gives the running sink to the successor, if its sound has already begun there. */
  handOver(): void {
    this.audio?.handOver(this.listener.successor()?.audio);
  }

  /** Whether a track needs another entry right now for playback to go on smoothly. */
  isRunningDry(kind: TrackKind): boolean {
    const latest = this.latest.get(kind);
    if (!latest || this.phase !== 'running' || this[kind]?.queue.supply !== 'flowing') return false;
    const endUs = latest.timeUs + latest.durationUs + (kind === 'audio' ? this.audioDelayUs : 0);
    return endUs - (this.positionUs ?? 0) < LOW_WATER_US[kind] * this.host.speed;
  }

  queue(entry: RenderEntry): void {
    const { kind, timeUs } = entry;
    const durationUs =
      kind === 'audio' ? entryEndUs(entry) - timeUs : timeUs - (this.latest.get(kind)?.timeUs ?? timeUs);
    this.latest.set(kind, { timeUs, durationUs });
    if (entry.kind === 'audio') this.audio?.push(entry);
    else this.video?.queue.push(entry);
    this.requestUpdate();
  }

  /** Says that a track has no more entries for now (`gap`), or for good. */
  endSupply(kind: TrackKind, supply: 'gap' | 'ended'): void {
    const queue = this[kind]?.queue;
    if (queue && queue.supply !== 'ended') queue.supply = supply;
    this.requestUpdate();
  }

  setPaused(paused: boolean): void {
    this.holds.paused = paused;
    if (!paused) this.host.isStandingBy = false;
    this.applyHolds();
  }

  /** Stands still as in a pause, though independently of it. */
  setBuffering(buffering: boolean): void {
    this.holds.buffering = buffering;
    this.applyHolds();
  }

  /** Gives every entry back, silences the sink, and prerolls again. */
  flush(): void {
    this.audio?.flush();
    this.video?.flush();
    this.latest.clear();
    this.mediaClock.clearAnchor();
    this.phase = 'prerolling';
  }

  release(): void {
    this.flush();
    this.unregister();
    this.audio?.release();
  }

  protected onMessage(): void {
    this.updateIsDue = false;
    if (this.host.isStandingBy) return;
    this.video?.showFirstFrame();
    if (this.phase === 'prerolling') this.finishPreroll();
    if (this.phase !== 'running') return;
    this.takeSteps();
    const { audio, video, paused } = this;
    const untilAudioUs = audio?.update(paused, video?.queue.exhausted === false) ?? Infinity;
    this.applyRate();
    const delayUs = Math.min(
      untilAudioUs,
      paused ? Infinity : (video?.update(audio?.drivesClock ?? false) ?? Infinity),
    );
    if (!paused && (audio?.finished ?? true) && (video?.finished ?? true)) {
      this.phase = 'completed';
      this.applyRate();
      this.listener.onCompleted();
    } else if (delayUs < Infinity) {
      this.cancelUpdate = this.post({ what: 'update' }, delayUs);
    }
  }

  protected onFailure(error: MediaError): void {
    this.listener.onError(error);
  }

  private finishPreroll(): void {
    const delayUs = this.video?.delayUntilPrimedUs ?? 0;
    if (delayUs > 0 && delayUs < Infinity) this.cancelUpdate = this.post({ what: 'update' }, delayUs);
    if (delayUs > 0 || !(this.audio?.primed ?? true)) return;
    const startUs = Math.min(this.audio?.firstTimeUs ?? Infinity, this.video?.firstTimeUs ?? Infinity);
    this.phase = 'running';
    this.applyRate();
    if (startUs < Infinity) this.mediaClock.updateAnchor(startUs);
    this.listener.onPrerolled();
  }

  private takeSteps(): void {
    for (; this.waitingSteps > 0; this.waitingSteps--) {
      const timeUs = this.video?.step();
      if (timeUs === undefined) return this.video?.queue.exhausted ? this.cancelSteps() : undefined;
      this.audio?.moveTo(timeUs);
      this.mediaClock.clearAnchor();
      this.mediaClock.updateAnchor(timeUs);
    }
  }

  /** The successor's sound, if it is ready and no picture of either item belongs between it and this one's. */
  private joinableSound(): AudioScheduler | undefined {
    const next = this.listener.successor();
    const nextStartUs = next?.audio?.firstTimeUs;
    if (!next || nextStartUs === undefined || next.video?.queue.primed === false) return undefined;
    if (nextStartUs > (next.video?.queue.head?.timeUs ?? Infinity) + MAX_CLOSED_GAP_US) return undefined;
    if (this.video && this.video.queue.supply !== 'ended') return undefined;
    const lastPictureUs = this.latest.get('video')?.timeUs ?? -Infinity;
    return lastPictureUs <= (this.audio?.endUs ?? 0) + MAX_CLOSED_GAP_US ? next.audio : undefined;
  }

  private get paused(): boolean {
    return this.holds.paused || this.holds.buffering;
  }

  private applyHolds(): void {
    if (this.paused) this.audio?.pause();
    this.applyRate();
    this.requestUpdate();
  }

  private applyRate(): void {
    // A new speed is heard only once the sink has played what it holds.
    const speed = this.audio?.heardSpeed ?? this.host.speed;
    this.mediaClock.setRate(this.paused || this.phase === 'completed' ? 0 : speed);
  }

  private requestUpdate(): void {
    if (this.updateIsDue) return;
    this.updateIsDue = true;
    this.cancelUpdate?.();
    this.post({ what: 'update' });
  }
}
