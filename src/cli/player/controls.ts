import { shortInputName } from '../../datasource/input-name.js';
import { describeError, MediaError } from '../../foundation/errors.js';
import { US_PER_MS, US_PER_SECOND } from '../../foundation/time.js';
import { codecLabel } from '../../media/describe-format.js';
import type { MouseEvent } from '../../output/terminal/mouse.js';
import type { MediaPlayer } from '../../player/media-player.js';
import { MAX_AUDIO_DELAY_US, MAX_VOLUME_PERCENT, SPEED_LIMITS } from '../../player/playback-limits.js';
import { audioTrackIndexes } from '../../player/prepare-tracks.js';
import type { Direction } from '../playlist/playlist.js';
import type { SubtitleDisplay } from './subtitle-display.js';
import { formatTime } from '../time-text.js';
import { actionFor, type KeyActions, type SheetName } from './key-table.js';
import type { OpenItem } from './open-item.js';
import type { PictureOutput } from './picture-output.js';
import type { PlayerDisplay } from './player-display.js';
import { speedText } from './player-status.js';
import type { PlaylistPlayer } from './playlist-player.js';
import { saveScreenshot } from './screenshot.js';

/** Further into a chapter than this, "back" means its own start. */
const CHAPTER_GRACE_US = 3 * US_PER_SECOND;
/** A seek to a chapter may land a rounding error short of it. */
const CHAPTER_SLACK_US = 10_000;
const MIN_LOOP_US = 50_000;

const clamp = (value: number, min: number, max: number): number => Math.max(min, Math.min(max, value));

/** Says why a key does nothing here. */
const refusal = (message: string): MediaError => new MediaError('invalid-operation', message);

/** What the keys do. Each action says how it went in a notice, and so does whatever it throws. */
export class Controls implements KeyActions {
  /** Settles once the screenshots that have been asked for are written. */
  unfinished: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly list: PlaylistPlayer,
    private readonly display: PlayerDisplay,
    private readonly picture: PictureOutput,
    private readonly subtitles: SubtitleDisplay,
    readonly quit: () => void,
  ) {}

  press(key: string): void {
    const action = actionFor(key);
    if (action) this.perform(() => action(this));
  }

  point(event: MouseEvent): void {
    if (event.action === 'wheelup' || event.action === 'wheeldown') return this.press(event.action);
    const share = this.display.barShareAt(event);
    if (share !== undefined) this.perform(() => this.seekToShare(share));
  }

  private perform(action: () => void | Promise<void>): void {
    // The action runs at once, so that keys take effect in their order.
    new Promise<void>((resolve) => resolve(action())).catch((error: unknown) => {
      this.display.notify(describeError(error).replace(/^./, (letter) => letter.toUpperCase()));
    });
    this.display.refresh();
  }

  togglePause(): void {
    const { player } = this.item;
    if (player.state === 'Started') player.pause();
    else player.start();
    this.display.showPositionInWindow();
  }

  seekBy(seconds: number, slackSeconds = 0): void {
    const player = this.seekablePlayer;
    player.seekTo(player.positionUs + seconds * US_PER_SECOND, 'closest', slackSeconds * US_PER_SECOND);
    this.display.showPositionInWindow();
  }

  seekToShare(share: number): void {
    const player = this.seekablePlayer;
    if (share > 0 && !player.durationUs) throw refusal('the length of this input is not known');
    player.seekTo(share * (player.durationUs ?? 0), 'closest');
  }

  stepFrame(direction: Direction): void {
    const player = direction > 0 ? this.item.player : this.seekablePlayer;
    if (!player.hasVideo) throw refusal('there is no picture to step');
    player.stepFrame(direction);
    this.display.notify(() => `Frame at ${formatTime(player.positionUs, 'exact')}`);
  }

  async stepChapter(direction: Direction): Promise<void> {
    const { chapters } = await this.item.readMetadata();
    const player = this.seekablePlayer;
    if (chapters.length === 0) throw refusal('there are no chapters');
    const reachedUs = player.positionUs + CHAPTER_SLACK_US;
    const index =
      direction > 0
        ? chapters.findIndex(({ startUs }) => startUs > reachedUs)
        : Math.max(0, chapters.findLastIndex(({ startUs }) => startUs <= reachedUs) - this.chaptersBack(reachedUs));
    const chapter = chapters[index];
    if (!chapter) throw refusal('this is the last chapter');
    player.seekTo(direction < 0 && chapter.startUs > reachedUs ? 0 : chapter.startUs, 'closest');
    this.display.notify(`Chapter ${index + 1} of ${chapters.length}${chapter.title && `: ${chapter.title}`}`);
  }

  skip(direction: Direction): void {
    if (!this.list.skip(direction)) throw refusal(`this is the ${direction > 0 ? 'last' : 'first'} item`);
  }

  changeVolume(percent: number): void {
    const { settings } = this.list;
    settings.volumePercent = clamp(settings.volumePercent + percent, 0, MAX_VOLUME_PERCENT);
    settings.isMuted = false;
    this.apply(`Volume ${Math.round(settings.volumePercent)}%`);
  }

  toggleMute(): void {
    const { settings } = this.list;
    settings.isMuted = !settings.isMuted;
    this.apply(settings.isMuted ? 'Sound off' : 'Sound on');
  }

  scaleSpeed(factor: number): void {
    this.setSpeed(this.list.settings.speed * factor);
  }

  setSpeed(speed: number): void {
    const { settings } = this.list;
    // Up and down again must come to exactly 1, where the sound is left untouched.
    settings.speed = Math.abs(speed - 1) < 0.005 ? 1 : clamp(speed, SPEED_LIMITS.min, SPEED_LIMITS.max);
    this.apply(`Speed ${speedText(settings.speed)}`);
  }

  changeAudioDelay(seconds: number): void {
    const { settings } = this.list;
    const delayUs = settings.audioDelayUs + Math.round(seconds * US_PER_SECOND);
    settings.audioDelayUs = clamp(delayUs, -MAX_AUDIO_DELAY_US, MAX_AUDIO_DELAY_US);
    this.apply(`Audio delay ${Math.round(settings.audioDelayUs / US_PER_MS)} ms`);
  }

  /** Passes over tracks that cannot be decoded. */
  async cycleAudioTrack(): Promise<void> {
    const { tracks, audioTrackIndex } = this.item.player;
    const indexes = audioTrackIndexes(tracks);
    if (audioTrackIndex === undefined || indexes.length < 2) throw refusal('there is no other audio track');
    const player = this.seekablePlayer;
    const place = indexes.indexOf(audioTrackIndex);
    const others = [...indexes.slice(place + 1), ...indexes.slice(0, place)];
    for (const index of others) {
      try {
        await player.selectAudioTrack(index);
      } catch (error) {
        if (index !== others.at(-1)) continue;
        throw refusal(`no other audio track can be decoded: ${describeError(error)}`);
      }
      this.list.settings.tracks.rememberAudio(player);
      const { format, title, language } = tracks[index]!;
      const coding = format.kind === 'audio' && `${codecLabel(format)}, ${format.channelCount} ch`;
      const words = [title, language, coding].filter(Boolean).join(', ');
      return this.display.notify(`Audio ${indexes.indexOf(index) + 1} of ${indexes.length}: ${words}`);
    }
  }

  /** Goes through the tracks that can be drawn, and through none. */
  async cycleSubtitles(direction: Direction): Promise<void> {
    const { player } = this.item;
    const { subtitles } = player;
    const choices = [undefined, ...subtitles.tracks.filter(({ problem }) => problem === undefined)];
    if (choices.length === 1) throw refusal(subtitles.tracks[0]?.problem ?? 'there are no subtitles');
    const place = choices.findIndex((choice) => choice?.id === subtitles.selected?.id);
    const track = choices.at((place + direction) % choices.length);
    const words = [track?.title, track?.language].filter(Boolean).join(', ');
    this.display.notify(
      track ? `Subtitles ${track.id} of ${subtitles.tracks.length}${words && `: ${words}`}` : 'Subtitles off',
    );
    await subtitles.select(track?.id);
    this.list.settings.tracks.rememberSubtitles(player);
    this.subtitles.setHidden(false);
  }

  toggleSubtitles(): void {
    if (!this.item.player.subtitles.selected) throw refusal('no subtitle track is selected');
    this.subtitles.setHidden(!this.subtitles.isHidden);
    this.display.notify(this.subtitles.isHidden ? 'Subtitles hidden' : 'Subtitles shown');
  }

  movePicture(): Promise<void> {
    if (!this.picture.window && !this.item.player.hasVideo) throw refusal('there is no video for a window');
    return this.picture.move();
  }

  /** From the terminal, it opens the window first. */
  async toggleFullScreen(): Promise<void> {
    if (!this.picture.window) await this.movePicture();
    this.picture.window?.toggleFullScreen();
  }

  /** Sets A, then B, then clears both. */
  markLoop(): void {
    const { item, seekablePlayer: player } = this;
    const pointsUs = item.loopPointsUs.length === 2 ? [] : [...item.loopPointsUs, player.positionUs];
    const [startUs, endUs] = pointsUs.sort((a, b) => a - b);
    if (startUs === undefined) player.setLoopSection(undefined);
    else if (endUs !== undefined && endUs - startUs < MIN_LOOP_US) throw refusal('move on before setting B');
    else if (endUs !== undefined) player.setLoopSection({ startUs, endUs });
    item.loopPointsUs = pointsUs;
    const times = pointsUs.map((timeUs) => formatTime(timeUs, 'exact'));
    this.display.notify(times.length > 0 ? `Loop from ${times.join(' to ')}` : 'A-B loop off');
  }

  toggleLoop(): void {
    const { settings } = this.list;
    if (!settings.loops) this.requireSeeking();
    settings.loops = !settings.loops;
    this.apply(settings.loops ? 'Loop on' : 'Loop off');
  }

  async takeScreenshot(): Promise<void> {
    const { player, item } = this.item;
    const saving = player.captureFrame().then((frame) => saveScreenshot(frame, shortInputName(item.input)));
    this.unfinished = Promise.allSettled([this.unfinished, saving]);
    this.display.notify(`Saved ${await saving}`);
  }

  toggleSheet(name: SheetName): void {
    this.display.toggleSheet(name);
  }

  closeSheet(): void {
    this.display.closeSheet();
  }

  private get item(): OpenItem {
    const { current } = this.list;
    if (!current?.isActive) throw refusal('nothing is playing yet');
    return current;
  }

  private get seekablePlayer(): MediaPlayer {
    this.requireSeeking();
    return this.item.player;
  }

  private requireSeeking(): void {
    if (!this.item.player.isSeekable) throw refusal('this input cannot seek');
  }

  private chaptersBack(reachedUs: number): number {
    const startUs = this.item.metadata.chapters.findLast((chapter) => chapter.startUs <= reachedUs)?.startUs ?? 0;
    return reachedUs - startUs > CHAPTER_GRACE_US ? 0 : 1;
  }

  private apply(notice: string): void {
    this.list.applySettings();
    this.display.notify(notice);
  }
}
