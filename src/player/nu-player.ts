import type { MediaExtractor, SyncSeekMode } from '../container/media-extractor.js';
import type { MediaError } from '../foundation/errors.js';
import { AHandler } from '../foundation/handler.js';
import { ALooper } from '../foundation/looper.js';
import { displaySize } from '../media/decoded-format.js';
import type { Size, TrackKind } from '../media/media-format.js';
import type { Surface } from '../media/surface.js';
import type { AudioOutput } from './audio-output.js';
import { BufferingMonitor } from './buffering-monitor.js';
import { GenericSource, type OpenInput } from './generic-source.js';
import { NuPlayerDecoder } from './nu-player-decoder.js';
import { NuPlayerRenderer } from './nu-player-renderer.js';
import type { PlayerContext } from './player-context.js';
import { undecodable, type PreparedTrack, type TrackFailure } from './prepare-tracks.js';

/** `closest` is exact: the first frame and the first sample at or after the target. */
export type SeekMode = SyncSeekMode | 'closest';

export interface NuPlayerListener {
  onVideoSize(size: Size): void;
  onFrameShown(): void;
  onSeekComplete(): void;
  onBufferingChanged(isBuffering: boolean): void;
  onBufferingUpdate(percent: number): void;
  onCompleted(): void;
  onWarning(message: string): void;
  onError(error: MediaError): void;
}

export interface PlayerOutputs {
  readonly surface: Surface | undefined;
  readonly audioOutput: AudioOutput | undefined;
}

interface Seek {
  readonly timeUs: number;
  readonly mode: SeekMode;
}

type Message =
  | { readonly what: 'seek' | 'prerolled' | 'completed' }
  | { readonly what: 'sourceLanded'; readonly seek: Seek; readonly timeUs: number }
  | { readonly what: 'seekFailed'; readonly seek: Seek; readonly error: MediaError }
  | { readonly what: 'trackFailed'; readonly failure: TrackFailure };

/** Joins the source, a decoder for each track and the Renderer, and takes them through start, pause and seek. */
export class NuPlayer extends AHandler<Message> {
  /** Playback ends here. A change takes effect at the start or at the next seek. */
  endUs = Infinity;

  private readonly extractor: MediaExtractor;
  private readonly source: GenericSource;
  /** Untimed playback has no clock to hold. */
  private buffering: BufferingMonitor | undefined;
  private readonly renderer: NuPlayerRenderer;
  private readonly decoders = new Map<TrackKind, NuPlayerDecoder>();
  private readonly failures: TrackFailure[] = [];
  private running = false;
  private seekInFlight: Seek | undefined;
  /** Only the latest waits: a held key does not queue up work. */
  private queuedSeek: Seek | undefined;
  private resumedAtUs = 0;
  private readPercent: number | undefined;

  /** Takes over the codecs of `tracks`. */
  constructor(
    private readonly context: PlayerContext,
    input: OpenInput,
    tracks: readonly PreparedTrack[],
    { surface, audioOutput }: PlayerOutputs,
    private readonly listener: NuPlayerListener,
  ) {
    super(new ALooper(context.environment.clock));
    const { clock } = context.environment;
    this.extractor = input.extractor;
    const trackIndexes = new Map(tracks.map(({ format, index }) => [format.kind, index]));
    this.source = new GenericSource(clock, input, trackIndexes, {
      onAvailable: (kind) => this.decoders.get(kind)?.wake(),
      onGap: (kind) => this.renderer.endSupply(kind, 'gap'),
      onActivity: () => this.buffering?.watch(),
    });
    this.renderer = new NuPlayerRenderer(
      context,
      { hasVideo: trackIndexes.has('video'), audioOutput: trackIndexes.has('audio') ? audioOutput : undefined },
      {
        onPrerolled: () => this.post({ what: 'prerolled' }),
        onCompleted: () => this.post({ what: 'completed' }),
        onFrameShown: () => listener.onFrameShown(),
        onError: (error) => listener.onError(error),
      },
    );
    for (const track of tracks) this.decoders.set(track.format.kind, this.createDecoder(track, surface));
    if (context.untimed) return;
    this.buffering = new BufferingMonitor(clock, this.source, this.renderer, () => this.positionUs, {
      onBufferingChanged: (isBuffering) => this.onBufferingChanged(isBuffering),
      onSlowSource: () => this.onSlowSource(),
    });
  }

  get isBuffering(): boolean {
    return this.buffering?.isBuffering ?? false;
  }

  get isSeeking(): boolean {
    return (this.queuedSeek ?? this.seekInFlight) !== undefined;
  }

  /** While a seek is under way, its target. */
  get positionUs(): number {
    return Math.max(0, (this.queuedSeek ?? this.seekInFlight)?.timeUs ?? this.renderer.positionUs ?? this.resumedAtUs);
  }

  /** A source that cannot go back can still be played from a later time, by decoding up to it. */
  get canSeek(): boolean {
    return this.extractor.seekable || !(this.running || this.seekInFlight);
  }

  start(): void {
    this.renderer.setPaused(false);
    if (!this.running && !this.seekInFlight && !this.queuedSeek) this.resumeAt(0);
  }

  pause(): void {
    this.renderer.setPaused(true);
  }

  seekTo(timeUs: number, mode: SeekMode): void {
    this.queuedSeek = { timeUs, mode };
    this.post({ what: 'seek' });
  }

  /** Silences the outputs at once, and resolves when every codec is gone. Never rejects. */
  async release(): Promise<void> {
    this.unregister();
    this.buffering?.stop();
    this.buffering = undefined;
    this.source.halt();
    this.renderer.release();
    await Promise.all([...this.decoders.values()].map((decoder) => decoder.release()));
  }

  protected onMessage(message: Message): void {
    switch (message.what) {
      case 'seek':
        // A seek that waits for its bytes gives way to the next.
        if (!this.seekInFlight || (this.isBuffering && this.source.isSlow)) this.beginQueuedSeek();
        break;
      case 'sourceLanded':
        if (message.seek !== this.seekInFlight) break;
        this.resumeAt(message.seek.mode === 'closest' ? message.seek.timeUs : message.timeUs);
        break;
      case 'seekFailed':
        if (message.seek === this.seekInFlight) this.onFailure(message.error);
        break;
      case 'prerolled':
        this.onPrerolled();
        this.buffering?.check();
        break;
      case 'completed':
        if (this.seekInFlight || this.queuedSeek || !this.renderer.hasCompleted) break;
        if (this.source.failure) this.onFailure(this.source.failure);
        else this.listener.onCompleted();
        break;
      case 'trackFailed':
        this.onTrackFailed(message.failure);
        break;
    }
  }

  protected onFailure(error: MediaError): void {
    this.listener.onError(error);
  }

  private createDecoder({ codec, format }: PreparedTrack, surface: Surface | undefined): NuPlayerDecoder {
    return new NuPlayerDecoder(this.context, codec, format, {
      source: this.source,
      renderer: this.renderer,
      surface,
      listener: {
        onFormat: (decoded) => {
          if (decoded.kind === 'picture') this.listener.onVideoSize(displaySize(decoded));
        },
        onWarning: (text) => this.listener.onWarning(text),
        onTrackFailed: (error) => this.post({ what: 'trackFailed', failure: { format, error } }),
      },
    });
  }

  private beginQueuedSeek(): void {
    const seek = this.queuedSeek;
    if (!seek) return;
    this.queuedSeek = undefined;
    this.seekInFlight = seek;
    this.running = false;
    this.note(`seek to ${seek.timeUs} us, ${seek.mode}`);
    this.renderer.flush();
    for (const decoder of this.decoders.values()) decoder.flush();
    const landing = this.extractor.seekable
      ? this.source.seekTo(seek.timeUs, seek.mode === 'closest' ? 'previousSync' : seek.mode)
      : Promise.resolve(seek.timeUs);
    this.buffering?.onSeek();
    this.postWhenDone(
      landing,
      (timeUs) => ({ what: 'sourceLanded', seek, timeUs }),
      (error) => ({ what: 'seekFailed', seek, error }),
    );
  }

  private onBufferingChanged(isBuffering: boolean): void {
    this.renderer.setBuffering(isBuffering);
    this.note(`buffering ${isBuffering ? 'starts' : 'ends'} at ${this.positionUs} us`);
    this.listener.onBufferingChanged(isBuffering);
  }

  private onSlowSource(): void {
    if (this.queuedSeek) this.post({ what: 'seek' });
    const { durationUs } = this.extractor;
    if (!durationUs) return;
    const readUntilUs = Math.min(...this.source.kinds.map((kind) => this.source.readUntilUs(kind)));
    const percent = Math.min(100, Math.floor((100 * Math.max(this.positionUs, readUntilUs)) / durationUs));
    if (percent === this.readPercent) return;
    this.readPercent = percent;
    this.listener.onBufferingUpdate(percent);
  }

  private note(text: string): void {
    this.context.environment.tracer?.({ layer: 'NuPlayer', id: 'player', event: 'note', text });
  }

  private resumeAt(timeUs: number): void {
    this.running = true;
    this.resumedAtUs = timeUs;
    for (const decoder of this.decoders.values()) decoder.resume(timeUs, this.endUs);
    this.source.start();
  }

  private onPrerolled(): void {
    if (!this.seekInFlight || !this.running || this.renderer.isPrerolling) return;
    this.seekInFlight = undefined;
    if (this.queuedSeek) this.beginQueuedSeek();
    else this.listener.onSeekComplete();
  }

  private onTrackFailed(failure: TrackFailure): void {
    this.failures.push(failure);
    if ([...this.decoders.values()].some((decoder) => decoder.isAlive)) {
      this.listener.onWarning(undecodable([failure]).message);
    } else if (this.failures.length === this.decoders.size) {
      this.onFailure(undecodable(this.failures));
    }
  }
}
