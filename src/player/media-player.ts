import { EventEmitter } from 'node:events';
import type { CodecPreferences } from '../codec/list/choose-components.js';
import type { MediaCodecList } from '../codec/list/media-codec-list.js';
import type { DataSource } from '../datasource/data-source.js';
import { MediaError, toMediaError } from '../foundation/errors.js';
import type { StateMachine, Transitions } from '../foundation/state-machine.js';
import type { Size } from '../media/media-format.js';
import type { Caption } from '../media/timed-text.js';
import type { CodecEnvironment } from '../omx/omx-node.js';
import { tracedStateMachine } from '../trace/tracer.js';
import type { NuPlayerListener, PlayerOutputs, SeekMode } from './nu-player.js';
import { openPlayback, type Playback } from './open-playback.js';
import { emptyStats, type PlaybackStats } from './playback-stats.js';
import type { PlayerContext } from './player-context.js';
import { Subtitles } from './subtitles/subtitles.js';

export type MediaPlayerState =
  | 'Idle'
  | 'Initialized'
  | 'Preparing'
  | 'Prepared'
  | 'Started'
  | 'Paused'
  | 'Stopped'
  | 'PlaybackComplete'
  | 'Error'
  | 'End';

const TRANSITIONS: Transitions<MediaPlayerState> = {
  Idle: ['Initialized', 'End'],
  Initialized: ['Preparing', 'Idle', 'End'],
  Preparing: ['Prepared', 'Error', 'Idle', 'End'],
  Prepared: ['Started', 'Stopped', 'Error', 'Idle', 'End'],
  Started: ['Paused', 'PlaybackComplete', 'Stopped', 'Error', 'Idle', 'End'],
  Paused: ['Started', 'PlaybackComplete', 'Stopped', 'Error', 'Idle', 'End'],
  PlaybackComplete: ['Started', 'Stopped', 'Error', 'Idle', 'End'],
  Stopped: ['Preparing', 'Idle', 'End'],
  Error: ['Initialized', 'Idle', 'End'],
  End: [],
};

const PLAYABLE = ['Prepared', 'Started', 'Paused', 'PlaybackComplete'] as const;

export interface MediaPlayerEvents {
  prepared: [];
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
  private readonly outputs: PlayerOutputs;
  private input: string | DataSource = '';
  private playback: Playback | undefined;
  /** Counts teardowns, so that a pipeline that is gone is not heard from. */
  private generation = 0;
  /** Settles when every earlier pipeline, prepared or not, has been closed. */
  private closing: Promise<unknown> = Promise.resolve();
  private preparation: AbortController | undefined;
  private videoSize: Size | undefined;
  private restartsFromBeginning = false;

  constructor({ environment, codecList, preferences = {}, untimed = false, outputs, stats }: MediaPlayerOptions) {
    super();
    this.stats = stats ?? emptyStats();
    this.context = { environment, codecList, preferences, untimed, stats: this.stats };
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

  /** An input that cannot seek can still be told where to begin, before `start`. */
  get canSeek(): boolean {
    return this.playback?.player.canSeek ?? false;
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
    const { generation } = this;
    const { signal } = (this.preparation = new AbortController());
    const opening = this.closing.then(() =>
      openPlayback(this.context, this.input, this.outputs, this.listen(generation), signal),
    );
    const superseded = (): boolean => generation !== this.generation;
    this.closing = opening.then(
      (playback) => (superseded() ? playback.close() : void (this.playback = playback)),
      () => undefined,
    );
    try {
      await opening;
    } catch (error) {
      if (!superseded()) this.fail(toMediaError(error));
      throw toMediaError(error);
    }
    signal.throwIfAborted();
    this.restartsFromBeginning = false;
    this.videoSize = undefined;
    this.subtitles.setInput(this.playback?.extractor);
    this.machine.moveTo('Prepared');
    if (this.playback?.videoSize) this.reportVideoSize(this.playback.videoSize);
    this.emit('prepared');
  }

  /** As `prepare`, but answers only with the `prepared` or `error` event. */
  prepareAsync(): void {
    this.machine.require('prepare', 'Initialized', 'Stopped');
    this.prepare().catch(() => undefined);
  }

  /** Ends playback at `timeUs`, to the frame and the sample. Call it before `start` and `seekTo`. */
  setEndTime(timeUs: number): void {
    this.machine.require('set its end time', 'Prepared');
    this.playback!.player.endUs = timeUs;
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

  /** The target is clamped to the duration. Throws an `unsupported` MediaError if the input cannot seek. */
  seekTo(timeUs: number, mode: SeekMode = 'previousSync'): void {
    this.machine.require('seek', ...PLAYABLE);
    const { player } = this.playback!;
    if (!player.canSeek) throw new MediaError('unsupported', 'it cannot seek');
    this.restartsFromBeginning = false;
    player.seekTo(Math.max(0, Math.min(Math.round(timeUs), this.durationUs ?? Infinity)), mode);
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

  private tearDown(state: MediaPlayerState): Promise<void> {
    if (!this.machine.is(state)) this.machine.moveTo(state);
    this.generation++;
    this.preparation?.abort(new MediaError('invalid-operation', 'MediaPlayer was reset while it was preparing'));
    this.closing = Promise.all([this.closing, this.playback?.close()]);
    this.playback = undefined;
    this.subtitles.setInput(undefined);
    return this.closing.then(() => undefined);
  }

  private fail(error: MediaError): void {
    void this.tearDown('Error');
    // With no listener, EventEmitter would throw into the pipeline.
    if (this.listenerCount('error') > 0) this.emit('error', error);
  }

  private listen(generation: number): NuPlayerListener {
    const whileCurrent =
      <Args extends unknown[]>(action: (...args: Args) => void) =>
      (...args: Args): void => {
        if (generation === this.generation) action(...args);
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
        this.emit('completion');
      }),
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
