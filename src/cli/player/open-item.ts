import type { MediaMetadata } from '../../container/media-extractor.js';
import { shortInputName } from '../../datasource/input-name.js';
import { MediaError, toMediaError } from '../../foundation/errors.js';
import type { MediaPlayer } from '../../player/media-player.js';
import type { PlayOptions } from './play-options.js';
import type { PlaylistItem } from '../playlist/playlist.js';
import { formatTime } from '../time-text.js';

const NO_METADATA: MediaMetadata = { tags: new Map(), chapters: [] };

/** An item of the playlist with a MediaPlayer of its own, from its opening to its release. */
export class OpenItem {
  /** The player has been prepared and set up. */
  isReady = false;
  /** Resolves when `isReady` comes true, which may be never. */
  readonly ready: Promise<void>;
  /** Resolves at completion, or with the failure. */
  readonly ended: Promise<MediaError | undefined>;
  hasShownFrame = false;
  /** Empty until `readMetadata` has answered. */
  metadata = NO_METADATA;
  /** The points of an A-B loop that have been set. */
  loopPointsUs: readonly number[] = [];
  /** How far a slow input has been read. */
  readPercent: number | undefined;
  private readingMetadata: Promise<MediaMetadata> | undefined;

  constructor(
    readonly index: number,
    readonly item: PlaylistItem,
    readonly player: MediaPlayer,
    private readonly options: PlayOptions,
    setUp: () => Promise<void>,
  ) {
    const preparing = this.prepare(setUp);
    this.ready = new Promise((resolve) => void preparing.then(resolve, () => undefined));
    this.ended = new Promise((resolve) => {
      preparing.catch((error: unknown) => resolve(toMediaError(error)));
      player.on('error', resolve).on('completion', () => resolve(undefined));
    });
    player.on('renderingStart', () => (this.hasShownFrame = true));
    player.on('bufferingUpdate', (percent) => (this.readPercent = percent));
  }

  /** The player takes commands. */
  get isActive(): boolean {
    return this.player.state === 'Started' || this.player.state === 'Paused';
  }

  get title(): string {
    const { tags } = this.metadata;
    return [tags.get('title'), this.item.title].find(Boolean) ?? shortInputName(this.item.input);
  }

  /** Undefined where the input does not tell. */
  get remainingUs(): number | undefined {
    const { start = 0, duration = Infinity } = this.options;
    const endUs = Math.min(start + duration, this.player.durationUs ?? Infinity);
    return endUs < Infinity ? endUs - this.player.positionUs : undefined;
  }

  /** Tags that cannot be read are no reason not to play. */
  readMetadata(): Promise<MediaMetadata> {
    return (this.readingMetadata ??= this.player.readMetadata().then(
      (metadata) => (this.metadata = metadata),
      () => NO_METADATA,
    ));
  }

  private async prepare(setUp: () => Promise<void>): Promise<void> {
    const { player, item } = this;
    const { start = 0, duration } = this.options;
    if (item.error) throw item.error;
    player.setDataSource(item.input);
    await player.prepare();
    const { durationUs = Infinity } = player;
    if (start > durationUs) {
      throw new MediaError('invalid-operation', `--start is past its end, which is at ${formatTime(durationUs)}`);
    }
    if (duration !== undefined) player.setEndTime(start + duration);
    await setUp();
    if (start > 0) player.seekTo(start, 'closest');
    this.isReady = true;
  }
}
