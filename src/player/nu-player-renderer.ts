import type { Cancel } from '../foundation/clock.js';
import type { MediaError } from '../foundation/errors.js';
import { AHandler } from '../foundation/handler.js';
import { ALooper } from '../foundation/looper.js';
import type { TrackKind } from '../media/media-format.js';
import type { AudioOutput } from './audio-output.js';
import { AudioScheduler } from './audio-scheduler.js';
import { MediaClock } from './media-clock.js';
import type { PlayerContext } from './player-context.js';
import type { RenderEntry } from './render-entries.js';
import { VideoScheduler } from './video-scheduler.js';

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
  private paused = true;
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

  queue(entry: RenderEntry): void {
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
    this.paused = paused;
    if (paused) this.audio?.pause();
    this.applyRate();
    this.requestUpdate();
  }

  /** Gives every entry back, silences the sink, and prerolls again. */
  flush(): void {
    this.audio?.flush();
    this.video?.flush();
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
