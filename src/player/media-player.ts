import { EventEmitter } from 'node:events';
import type { CodecPreferences } from '../codec/list/choose-components.js';
import type { MediaCodecList } from '../codec/list/media-codec-list.js';
import type { CoverArt, MediaMetadata, MediaTrack } from '../container/media-extractor.js';
import type { DataSource } from '../datasource/data-source.js';
import { MediaError, toMediaError } from '../foundation/errors.js';
import type { StateMachine } from '../foundation/state-machine.js';
import type { Size } from '../media/media-format.js';
import type { Surface, VideoFrame } from '../media/surface.js';
import type { Caption } from '../media/timed-text.js';
import type { CodecEnvironment } from '../omx/omx-node.js';
import { tracedStateMachine } from '../trace/tracer.js';
import { readInputMetadata } from './input-metadata.js';
import { PLAYABLE, TRANSITIONS, type MediaPlayerState } from './media-player-states.js';
import type { NuPlayer, NuPlayerListener, PlayerOutputs } from './nu-player.js';
import { openPlayback, type Playback } from './open-playback.js';
import type { TimeRange } from './play-range.js';
import { SPEED_LIMITS } from './playback-limits.js';
import { PlaybackSlot } from './playback-slot.js';
import { emptyStats, type LiveFigures, type PlaybackStats } from './playback-stats.js';
import type { PlayerContext } from './player-context.js';
import type { SeekMode } from './seek-queue.js';
import { decodeCover, decodeFullPicture } from './still-picture.js';
import type { SoundGlimpse } from './unheard-sound.js';
import { Subtitles } from './subtitles/subtitles.js';

export interface MediaPlayerEvents {
  videoSizeChanged: [size: Size];
  /** The first frame has been shown. */
  renderingStart: [];
  /** Once for a run of seeks that were coalesced. */
  seekComplete: [];
  /** Playback stands still until more of the input has arrived: Android's info 701. The state does not change. */
  bufferingStart: [];
  /** Android's info 702. */
  bufferingEnd: [];
  /** How far into its duration a slow input has been read. */
  bufferingUpdate: [percent: number];
  completion: [];
  /** Another subtitle track is selected, or what it shows has changed, maybe to nothing. */
  timedText: [captions: readonly Caption[]];
  /** Something that playback survives, such as a track that cannot be decoded. */
  warning: [message: string];
  error: [error: MediaError];
}

export interface MediaPlayerOptions {
  readonly environment: CodecEnvironment;
  readonly codecList: MediaCodecList;
  readonly preferences?: CodecPreferences;
  /** Present everything as fast as it decodes, and drop nothing. */
  readonly untimed?: boolean;
  /** Which of the audio tracks to begin with, counted from 1. If there is none such, that is a warning. */
  readonly audioTrackNumber?: number;
  /** A kind of track with no output is not decoded. The outputs stay the caller's to close. */
  readonly outputs: PlayerOutputs;
  /** Counts to add to, for a total over several players. */
  readonly stats?: PlaybackStats;
}

/** Android's MediaPlayer state machine. A call in the wrong state throws an `invalid-operation` MediaError. */
export class MediaPlayer extends EventEmitter<MediaPlayerEvents> {
  readonly stats: PlaybackStats;
  readonly subtitles: Subtitles;

  private readonly machine: StateMachine<MediaPlayerState>;
  private readonly context: PlayerContext;
  private outputs: PlayerOutputs;
  private next: MediaPlayer | undefined;
  private input: string | DataSource = '';
  private readonly slot = new PlaybackSlot();
  private videoSize: Size | undefined;
  private restartsFromBeginning = false;

  constructor(options: MediaPlayerOptions) {
    super();
    const { environment, codecList, preferences = {}, untimed = false, audioTrackNumber, outputs, stats } = options;
    this.stats = stats ?? emptyStats();
    this.context = { environment, codecList, preferences, untimed, audioTrackNumber, stats: this.stats };
    this.outputs = outputs;
    this.machine = tracedStateMachine(environment.tracer, { layer: 'MediaPlayer', id: 'player' }, TRANSITIONS, 'Idle');
    this.subtitles = new Subtitles({
      clock: environment.clock,
      positionUs: () => (this.playback?.player.isSeeking ? undefined : this.positionUs),
      onTimedText: (captions) => this.emit('timedText', captions),
      onWarning: (message) => this.emit('warning', message),
    });
  }

  get state(): MediaPlayerState {
    return this.machine.current;
  }

  /** Undefined until prepared, and where the input does not tell. */
  get durationUs(): number | undefined {
    return this.playback?.extractor.durationUs;
  }

  get positionUs(): number {
    return this.playback?.player.positionUs ?? 0;
  }

  get isBuffering(): boolean {
    return this.playback?.player.isBuffering ?? false;
  }

  get isSeekable(): boolean {
    return this.playback?.extractor.seekable ?? false;
  }

  /** An input that cannot seek can still be told where to begin, before `start`. */
  get canSeek(): boolean {
    return this.playback?.player.canSeek ?? false;
  }

  /** Every track of the input, played or not. */
  get tracks(): readonly MediaTrack[] {
    return this.playback?.extractor.tracks ?? [];
  }

  /** The index in `tracks` of the sound that is playing. */
  get audioTrackIndex(): number | undefined {
    return this.playback?.player.audioTrackIndex;
  }

  get hasVideo(): boolean {
    return this.playback?.videoSize !== undefined;
  }

  get figures(): LiveFigures | undefined {
    return this.playback?.player.figures;
  }

  /** A path, a URL, `-` for standard input, or a DataSource that stays the caller's to close. */
  setDataSource(input: string | DataSource): void {
    this.machine.require('take a data source', 'Idle', 'Error');
    this.input = input;
    this.machine.moveTo('Initialized');
  }

  /** Rejects if it fails, or if `reset` or `release` comes first. */
  async prepare(): Promise<void> {
    this.machine.require('prepare', 'Initialized', 'Stopped');
    this.machine.moveTo('Preparing');
    const { signal } = this.slot;
    try {
      await this.slot.fill(() => openPlayback(this.context, this.input, this.outputs, this.listen(signal), signal));
    } catch (error) {
      if (!signal.aborted) this.fail(toMediaError(error));
      throw toMediaError(error);
    }
    signal.throwIfAborted();
    this.restartsFromBeginning = false;
    this.videoSize = undefined;
    this.subtitles.setInput(this.playback?.extractor);
    this.machine.moveTo('Prepared');
    if (this.playback?.videoSize) this.reportVideoSize(this.playback.videoSize);
  }

  /** Ends playback at `timeUs`, to the frame and the sample. Call it before `start` and `seekTo`. */
  setEndTime(timeUs: number): void {
    this.machine.require('set its end time', 'Prepared');
    this.playback!.player.range.endUs = timeUs;
  }

  /** At the end, goes back to `fromUs` and does not complete. It has no effect on an input that cannot seek. */
  setLooping(looping: boolean, fromUs = 0): void {
    this.playable('loop').range.loopFromUs = looping ? fromUs : undefined;
  }

  /** Repeats a section, to the frame and the sample, until it is called with none. */
  setLoopSection(section: TimeRange | undefined): void {
    this.seekable('loop').setLoopSection(section);
  }

  /** A factor on the samples: 0 is silence, and 1 leaves them as they are. It holds for every player of the output. */
  setVolume(gain: number): void {
    const { audioOutput } = this.outputs;
    if (!audioOutput || gain === audioOutput.volume.gain) return;
    audioOutput.volume.gain = gain;
    this.playback?.player.renderer.refillSink();
  }

  /** Within SPEED_LIMITS. The pitch stays. */
  setSpeed(speed: number): void {
    const { min, max } = SPEED_LIMITS;
    if (!(speed >= min && speed <= max))
      throw new MediaError('invalid-operation', `the speed is not from ${min} to ${max}`);
    this.playable('change its speed').renderer.setSpeed(speed);
  }

  /** Has the sound come so much later than the picture; earlier if negative. */
  setAudioDelay(delayUs: number): void {
    this.playable('delay its sound').renderer.setAudioDelay(delayUs);
  }

  /** Takes an index in `tracks`. If it rejects, playback goes on as it was. */
  async selectAudioTrack(index: number): Promise<void> {
    await this.seekable('change its track').selectAudioTrack(index);
  }

  /** Moves the picture to another Surface, and leaves the sound alone. The player must have been made with one. */
  setOutputSurface(surface: Surface): void {
    const player = this.playable('change its Surface');
    if (surface === this.outputs.surface) return;
    this.outputs = { ...this.outputs, surface };
    player.setSurface(surface);
  }

  /**
   * Has a prepared player start when this one completes. It decodes ahead from now on, and where the two share an
   * AudioOutput its sound follows without a gap.
   */
  setNextMediaPlayer(next: MediaPlayer | undefined): void {
    this.playable('take a next player');
    next?.machine.require('follow another', 'Prepared');
    this.next = next;
    next?.playback!.player.standBy();
  }

  start(): void {
    this.machine.require('start', ...PLAYABLE);
    if (this.machine.is('Started')) return;
    if (this.restartsFromBeginning) this.seekTo(0);
    this.machine.moveTo('Started');
    this.playback!.player.start();
  }

  pause(): void {
    this.machine.require('pause', 'Started', 'Paused', 'PlaybackComplete');
    if (!this.machine.is('Started')) return;
    this.machine.moveTo('Paused');
    this.playback!.player.pause();
  }

  /**
   * The target is clamped to the duration. Throws an `unsupported` MediaError if the input cannot seek.
   * With `slackUs`, a `closest` seek takes a key frame that lies so near to the target.
   */
  seekTo(timeUs: number, mode: SeekMode = 'previousSync', slackUs = 0): void {
    const player = this.seekable('seek');
    this.restartsFromBeginning = false;
    const targetUs = Math.max(0, Math.min(Math.round(timeUs), this.durationUs ?? Infinity));
    // A seek past the end must not fall back to the last key frame.
    player.seekTo(targetUs, mode, targetUs === Math.round(timeUs) ? slackUs : 0);
  }

  /** Pauses, and shows the next or the previous frame. Only a step back needs an input that can seek. */
  stepFrame(direction: 1 | -1): void {
    const player = direction > 0 ? this.playable('step') : this.seekable('step');
    this.pause();
    if (direction > 0) player.stepForward();
    else player.stepBack();
  }

  /** The picture on show, decoded again at the video's own size, since the Surface may have had it scaled down. */
  async captureFrame(): Promise<VideoFrame> {
    const shown = this.playable('capture a frame').renderer.shownPicture;
    if (!shown) throw new MediaError('invalid-operation', 'no picture is on show');
    if (!shown.stillSource) throw new MediaError('limit', 'its key frame lies too far back');
    return decodeFullPicture(this.context, shown.stillSource());
  }

  /** Gives a frame that `surface` can take. */
  decodeCover(cover: CoverArt, surface: Surface): Promise<VideoFrame> {
    return decodeCover(this.context, cover, surface);
  }

  /** So many frames of the sound that is about to be heard, before speed and volume. */
  glimpseSound(frames: number): SoundGlimpse | undefined {
    return this.playback?.player.renderer.glimpseSound(frames);
  }

  /** Chapters are counted as `positionUs` is. */
  async readMetadata(): Promise<MediaMetadata> {
    this.playable('read its metadata');
    const metadata = await readInputMetadata(this.playback!.extractor);
    return { ...metadata, chapters: metadata.chapters.toSorted((a, b) => a.startUs - b.startUs) };
  }

  /** The state changes at once, as with `reset` and `release`; the promise tells when the codecs are gone. */
  stop(): Promise<void> {
    this.machine.require('stop', ...PLAYABLE, 'Stopped');
    return this.tearDown('Stopped');
  }

  reset(): Promise<void> {
    return this.tearDown('Idle');
  }

  release(): Promise<void> {
    return this.tearDown('End');
  }

  private get playback(): Playback | undefined {
    return this.slot.current;
  }

  private playable(action: string): NuPlayer {
    this.machine.require(action, ...PLAYABLE);
    return this.playback!.player;
  }

  private seekable(action: string): NuPlayer {
    const player = this.playable(action);
    if (!player.canSeek) throw new MediaError('unsupported', 'it cannot seek');
    return player;
  }

  /** The next player, for as long as it waits to be started. */
  private get successor(): MediaPlayer | undefined {
    return this.next?.state === 'Prepared' ? this.next : undefined;
  }

  private tearDown(state: MediaPlayerState): Promise<void> {
    if (!this.machine.is(state)) this.machine.moveTo(state);
    this.next = undefined;
    const closing = this.slot.clear();
    this.subtitles.setInput(undefined);
    return closing;
  }

  private fail(error: MediaError): void {
    void this.tearDown('Error');
    // With no listener, EventEmitter would throw into the pipeline.
    if (this.listenerCount('error') > 0) this.emit('error', error);
  }

  private listen(signal: AbortSignal): NuPlayerListener {
    const whileCurrent =
      <Args extends unknown[]>(action: (...args: Args) => void) =>
      (...args: Args): void => {
        if (!signal.aborted) action(...args);
      };
    let rendering = false;
    return {
      onVideoSize: whileCurrent((size) => this.reportVideoSize(size)),
      onFrameShown: whileCurrent(() => {
        if (!rendering) this.emit('renderingStart');
        rendering = true;
      }),
      onSeekComplete: whileCurrent(() => this.emit('seekComplete')),
      onBufferingChanged: whileCurrent((isBuffering) => this.emit(isBuffering ? 'bufferingStart' : 'bufferingEnd')),
      onBufferingUpdate: whileCurrent((percent) => this.emit('bufferingUpdate', percent)),
      onCompleted: whileCurrent(() => {
        this.playback?.player.pause();
        this.restartsFromBeginning = true;
        this.machine.moveTo('PlaybackComplete');
        this.successor?.start();
        this.emit('completion');
      }),
      successor: () => this.successor?.playback?.player,
      onWarning: whileCurrent((message) => this.emit('warning', message)),
      onError: whileCurrent((error) => this.fail(error)),
    };
  }

  private reportVideoSize(size: Size): void {
    if (size.width === this.videoSize?.width && size.height === this.videoSize.height) return;
    this.videoSize = size;
    this.emit('videoSizeChanged', size);
  }
}
