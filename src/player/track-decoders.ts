import type { CodecSnapshot } from '../codec/acodec/codec-snapshot.js';
import type { MediaError } from '../foundation/errors.js';
import { displaySize } from '../media/decoded-format.js';
import type { Size, TrackKind } from '../media/media-format.js';
import type { Surface } from '../media/surface.js';
import { NuPlayerDecoder, type DecoderLinks, type DecoderListener } from './nu-player-decoder.js';
import type { TrackFigures } from './playback-stats.js';
import type { PlayerContext } from './player-context.js';
import { undecodable, type PreparedTrack, type TrackFailure } from './prepare-tracks.js';

export interface TrackDecodersListener extends Pick<DecoderListener, 'onWarning' | 'onReplayIncomplete'> {
  onVideoSize(size: Size): void;
  /** No track is left to play. */
  onAllFailed(error: MediaError): void;
}

/** The decoder of each track that is played. One that fails is a warning for as long as another goes on. */
export class TrackDecoders {
  private readonly decoders = new Map<TrackKind, NuPlayerDecoder>();
  private readonly failures = new Map<TrackKind, TrackFailure>();

  constructor(
    private readonly context: PlayerContext,
    private readonly links: Pick<DecoderLinks, 'source' | 'renderer'>,
    private readonly listener: TrackDecodersListener,
  ) {}

  get figures(): TrackFigures[] {
    return [...this.decoders.values()].flatMap(({ figures }) => figures ?? []);
  }

  get(kind: TrackKind): NuPlayerDecoder | undefined {
    return this.decoders.get(kind);
  }

  snapshotOf(kind: TrackKind): CodecSnapshot | undefined {
    return this.get(kind)?.figures?.codec;
  }

  /** Takes over the track's codec. A decoder whose place it takes is the caller's to release. */
  set({ codec, format }: PreparedTrack, surface: Surface | undefined): void {
    const { listener } = this;
    const decoder = new NuPlayerDecoder(this.context, codec, format, {
      ...this.links,
      surface,
      listener: {
        onFormat: (decoded) => {
          if (decoded.kind === 'picture') listener.onVideoSize(displaySize(decoded));
        },
        onWarning: (text) => listener.onWarning(text),
        onReplayIncomplete: () => listener.onReplayIncomplete(),
        onTrackFailed: (error) => this.onTrackFailed({ format, error }),
      },
    });
    this.decoders.set(format.kind, decoder);
    this.failures.delete(format.kind);
  }

  flush(): void {
    for (const decoder of this.decoders.values()) decoder.flush();
  }

  async release(): Promise<void> {
    await Promise.all([...this.decoders.values()].map((decoder) => decoder.release()));
  }

  private onTrackFailed(failure: TrackFailure): void {
    this.failures.set(failure.format.kind, failure);
    if (this.failures.size < this.decoders.size) this.listener.onWarning(undecodable([failure]).message);
    else this.listener.onAllFailed(undecodable([...this.failures.values()]));
  }
}
