import type { MediaError } from '../../foundation/errors.js';
import { US_PER_SECOND } from '../../foundation/time.js';
import { Listeners } from '../../foundation/listeners.js';
import type { MediaPlayer } from '../../player/media-player.js';
import type { PlayOptions } from './play-options.js';
import type { Direction, Playlist, PlaylistItem } from '../playlist/playlist.js';
import { OpenItem } from './open-item.js';
import { PlayerSettings } from './player-settings.js';

/** The next item is opened this long before it is due, in real time. */
const LOOK_AHEAD_US = 5 * US_PER_SECOND;
const LOOK_AHEAD_INTERVAL_MS = 100;

export interface PlaylistHost {
  readonly quit: AbortSignal;
  createPlayer(item: PlaylistItem): MediaPlayer;
  /** Called once the player has been prepared. A rejection fails the item. */
  setUp(player: MediaPlayer, item: PlaylistItem): Promise<void>;
  onFailure(item: PlaylistItem, error: MediaError): void;
}

/** Plays the items of a playlist in turn, each on a player of its own. One that fails is reported and skipped. */
export class PlaylistPlayer {
  readonly settings: PlayerSettings;
  /** Tells of each item once it has been started. */
  readonly started = new Listeners<[item: OpenItem]>();
  /** It may still be opening. */
  current: OpenItem | undefined;
  private upcoming: OpenItem | undefined;
  private readonly releases = new Set<Promise<void>>();
  private interrupt: ((reason: Direction | 'quit') => void) | undefined;
  private startsPaused: boolean;

  constructor(
    readonly playlist: Playlist,
    private readonly options: PlayOptions,
    private readonly host: PlaylistHost,
  ) {
    this.settings = new PlayerSettings(options);
    this.startsPaused = options.pause ?? false;
    host.quit.addEventListener('abort', () => this.interrupt?.('quit'));
  }

  /** The players that have been prepared: that of the current item, and perhaps that of the next. */
  get players(): MediaPlayer[] {
    const isUsable = (open: OpenItem | undefined): open is OpenItem => !!open?.isReady && open.player.state !== 'Error';
    return [this.current, this.upcoming].filter(isUsable).map(({ player }) => player);
  }

  /** Resolves after the last item, or a quit, once every player is gone. */
  async run(): Promise<void> {
    const { playlist, host } = this;
    // Untimed playback has no gap to hide.
    const timer = this.options.untimed ? undefined : setInterval(() => this.lookAhead(), LOOK_AHEAD_INTERVAL_MS);
    let direction: Direction = 1;
    for (let index = playlist.neighbour(-1, 1); index !== undefined && !host.quit.aborted;) {
      const open = this.takeUpcoming(index) ?? this.open(index);
      const outcome = await this.play(open);
      if (typeof outcome === 'object') this.fail(open, outcome);
      else direction = outcome === -1 ? -1 : 1;
      const isHandedOver = outcome === undefined && this.upcoming?.isActive;
      if (isHandedOver) this.release(open);
      else await open.player.release();
      index = playlist.neighbour(index, direction) ?? playlist.neighbour(index, 1);
    }
    clearInterval(timer);
    if (this.upcoming) this.release(this.upcoming);
    this.current = this.upcoming = undefined;
    await Promise.all(this.releases);
  }

  /** False if there is no item that way. */
  skip(direction: Direction): boolean {
    if (!this.current || this.playlist.neighbour(this.current.index, direction) === undefined) return false;
    if (this.current.isActive) this.startsPaused = this.current.player.state === 'Paused';
    this.interrupt?.(direction);
    return true;
  }

  applySettings(): void {
    for (const player of this.players) this.settings.applyTo(player);
  }

  /** Gives nothing at completion; else the failure, or why it was left. */
  private async play(open: OpenItem): Promise<MediaError | Direction | 'quit' | undefined> {
    this.current = open;
    if (open.item.playsOnce) this.playlist.retire(open.item);
    const over = Promise.race([open.ended, new Promise<Direction | 'quit'>((resolve) => (this.interrupt = resolve))]);
    const isReady = await Promise.race([open.ready.then(() => true), over.then(() => false)]);
    if (isReady) {
      if (open.player.state === 'Prepared') open.player.start();
      if (open.isActive && this.startsPaused) open.player.pause();
      this.startsPaused = false;
      if (open.isActive) this.started.emit(open);
      this.lookAhead();
    }
    const outcome = await over;
    this.current = undefined;
    return outcome;
  }

  private open(index: number): OpenItem {
    const item = this.playlist.items[index]!;
    const player = this.host.createPlayer(item);
    return new OpenItem(index, item, player, this.options, async () => {
      await this.host.setUp(player, item);
      await this.settings.tracks.applyTo(player);
      this.settings.applyTo(player);
    });
  }

  private takeUpcoming(index: number): OpenItem | undefined {
    const { upcoming } = this;
    this.upcoming = undefined;
    if (upcoming?.index === index) return upcoming;
    if (upcoming) this.release(upcoming);
    return undefined;
  }

  private lookAhead(): void {
    const { current, settings } = this;
    if (!current?.isActive || this.upcoming || this.options.untimed) return;
    if ((current.remainingUs ?? 0) > LOOK_AHEAD_US * settings.speed) return;
    const index = this.playlist.neighbour(current.index, 1);
    // What had been read of a pipe would be lost if the user then went another way.
    if (index === undefined || this.playlist.items[index]?.playsOnce) return;
    const upcoming = (this.upcoming = this.open(index));
    void upcoming.ready.then(() => {
      if (this.upcoming === upcoming && current.isActive) current.player.setNextMediaPlayer(upcoming.player);
    });
    void upcoming.ended.then((error) => {
      if (!error || this.upcoming !== upcoming) return;
      this.upcoming = undefined;
      this.fail(upcoming, error);
      this.release(upcoming);
    });
  }

  private fail({ item }: OpenItem, error: MediaError): void {
    this.playlist.retire(item);
    this.host.onFailure(item, error);
  }

  private release({ player }: OpenItem): void {
    const release = player.release().finally(() => this.releases.delete(release));
    this.releases.add(release);
  }
}
