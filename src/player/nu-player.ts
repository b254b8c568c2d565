import type { MediaExtractor, SyncSeekMode } from '../container/media-extractor.js';
import type { MediaError } from '../foundation/errors.js';
import { AHandler } from '../foundation/handler.js';
import { ALooper } from '../foundation/looper.js';
import { displaySize } from '../media/decoded-format.js';
import type { Size, TrackKind } from '../media/media-format.js';
import type { Surface } from '../media/surface.js';
import type { AudioOutput } from './audio-output.js';
import { GenericSource } from './generic-source.js';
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
  | { readonly what: 'sourceLanded'; readonly timeUs: number }
  | { readonly what: 'trackFailed'; readonly failure: TrackFailure };

/** Joins the source, a decoder for each track and the Renderer, and takes them through start, pause and seek. */
export class NuPlayer extends AHandler<Message> {
  /** Playback ends here. A change takes effect at the start or at the next seek. */
  endUs = Infinity;

  private readonly source: GenericSource;
  private readonly renderer: NuPlayerRenderer;
  private readonly decoders = new Map<TrackKind, NuPlayerDecoder>();
  private readonly failures: TrackFailure[] = [];
  private running = false;
  private seekInFlight: Seek | undefined;
  /** Only the latest waits: a held key does not queue up work. */
  private queuedSeek: Seek | undefined;
  private resumedAtUs = 0;

  /** Takes over the codecs of `tracks`. */
  constructor(
    private readonly context: PlayerContext,
    private readonly extractor: MediaExtractor,
    tracks: readonly PreparedTrack[],
    { surface, audioOutput }: PlayerOutputs,
    private readonly listener: NuPlayerListener,
  ) {
    super(new ALooper(context.environment.clock));
    const trackIndexes = new Map(tracks.map(({ format, index }) => [format.kind, index]));
    this.source = new GenericSource(extractor, trackIndexes, {
      onAvailable: (kind) => this.decoders.get(kind)?.wake(),
      onGap: (kind) => this.renderer.endSupply(kind, 'gap'),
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
    this.source.halt();
    this.renderer.release();
    await Promise.all([...this.decoders.values()].map((decoder) => decoder.release()));
  }

  protected onMessage(message: Message): void {
    switch (message.what) {
      case 'seek':
        if (!this.seekInFlight) this.beginQueuedSeek();
        break;
      case 'sourceLanded':
        this.resumeAt(this.seekInFlight?.mode === 'closest' ? this.seekInFlight.timeUs : message.timeUs);
        break;
      case 'prerolled':
        this.onPrerolled();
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
    const text = `seek to ${seek.timeUs} us, ${seek.mode}`;
    this.context.environment.tracer?.({ layer: 'NuPlayer', id: 'player', event: 'note', text });
    this.renderer.flush();
    for (const decoder of this.decoders.values()) decoder.flush();
    const landing = this.extractor.seekable
      ? this.source.seekTo(seek.timeUs, seek.mode === 'closest' ? 'previousSync' : seek.mode)
      : Promise.resolve(seek.timeUs);
    this.postWhenDone(landing, (timeUs) => ({ what: 'sourceLanded', timeUs }));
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
