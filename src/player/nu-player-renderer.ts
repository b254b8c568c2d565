import type { Cancel } from '../foundation/clock.js';
import type { MediaError } from '../foundation/errors.js';
import { AHandler } from '../foundation/handler.js';
import { ALooper } from '../foundation/looper.js';
import { ticksToUs } from '../foundation/time.js';
import type { TrackKind } from '../media/media-format.js';
import type { AudioOutput } from './audio-output.js';
import { AudioScheduler } from './audio-scheduler.js';
import { MediaClock } from './media-clock.js';
import type { PlayerContext } from './player-context.js';
import type { RenderEntry } from './render-entries.js';
import { VideoScheduler } from './video-scheduler.js';

/** With less than this left to present, a track is about to run dry. */
const LOW_WATER_US = { audio: 120_000, video: 20_000 } as const;

export interface RendererListener {
  /** Every track has its first output since the start or the last flush, and the first frame has been sent. */
  onPrerolled(): void;
  onFrameShown(): void;
  onCompleted(): void;
  onError(error: MediaError): void;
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
  private updateIsDue = false;
  private cancelUpdate: Cancel | undefined;

  constructor(
    { environment: { clock, tracer }, untimed, stats }: PlayerContext,
    private readonly tracks: RendererTracks,
    private readonly listener: RendererListener,
  ) {
    super(new ALooper(clock));
    this.mediaClock = new MediaClock(clock);
    const host = {
      clock,
      mediaClock: this.mediaClock,
      untimed,
      stats,
      requestUpdate: () => this.requestUpdate(),
      note: (text: string) => tracer?.({ layer: 'Renderer', id: 'renderer', event: 'note', text }),
      onFrameShown: () => listener.onFrameShown(),
      onError: (error: MediaError) => listener.onError(error),
    };
    if (tracks.hasVideo) this.video = new VideoScheduler(host);
    if (tracks.audioOutput) {
      this.audio = new AudioScheduler(tracks.audioOutput, host);
      tracks.audioOutput.listener = {
        onWantsData: host.requestUpdate,
        onUnderrun: () => stats.audioUnderruns++,
        onError: host.onError,
      };
    }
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

  /** Whether a track needs another entry right now for playback to go on smoothly. */
  isRunningDry(kind: TrackKind): boolean {
    const latest = this.latest.get(kind);
    if (!latest || this.phase !== 'running' || this[kind]?.queue.supply !== 'flowing') return false;
    return latest.timeUs + latest.durationUs - (this.positionUs ?? 0) < LOW_WATER_US[kind];
  }

  queue(entry: RenderEntry): void {
    const { kind, timeUs } = entry;
    const durationUs =
      kind === 'audio'
        ? ticksToUs(entry.samples.length / entry.format.channelCount, entry.format.sampleRate)
        : timeUs - (this.latest.get(kind)?.timeUs ?? timeUs);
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
    if (this.tracks.audioOutput) this.tracks.audioOutput.listener = undefined;
  }

  protected onMessage(): void {
    this.updateIsDue = false;
    this.video?.showFirstFrame();
    if (this.phase === 'prerolling') this.finishPreroll();
    if (this.phase !== 'running') return;
    const { audio, video, paused } = this;
    const delayUs = Math.min(
      audio?.update(paused, video?.queue.exhausted === false) ?? Infinity,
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
    if (!(this.audio?.queue.primed ?? true) || !(this.video?.primed ?? true)) return;
    const startUs = Math.min(this.audio?.queue.head?.timeUs ?? Infinity, this.video?.firstTimeUs ?? Infinity);
    this.phase = 'running';
    this.applyRate();
    if (startUs < Infinity) this.mediaClock.updateAnchor(startUs);
    this.listener.onPrerolled();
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
    this.mediaClock.setRate(this.paused || this.phase === 'completed' ? 0 : 1);
  }

  private requestUpdate(): void {
    if (this.updateIsDue) return;
    this.updateIsDue = true;
    this.cancelUpdate?.();
    this.post({ what: 'update' });
  }
}
