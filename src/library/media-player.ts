import { EventEmitter } from 'node:events';
import type { MediaMetadata } from '../container/media-extractor.js';
import { MediaError } from '../foundation/errors.js';
import type { Size } from '../media/media-format.js';
import { MediaPlayer as Player } from '../player/media-player.js';
import { codecContext, type CodecOptions } from './codec-options.js';
import type { OpenOutputs, PlayerOutputOptions } from './player-outputs.js';
import { describeTracks, type Track } from './tracks.js';
import { warningListener } from './warnings.js';

export interface PlayerOptions extends CodecOptions, PlayerOutputOptions {}

/** `closest` lands on the very frame and sample; the others on a key frame, which is quicker. */
const SEEK_MODES = ['closest', 'previousSync', 'nextSync', 'closestSync'] as const;
export type SeekMode = (typeof SEEK_MODES)[number];

export interface MediaPlayerEvents {
  /** The first frame has been shown. */
  renderingStart: [];
  videoSizeChanged: [size: Size];
  /** Once for a run of seeks. */
  seekComplete: [];
  /** Playback stands still until more of the input has arrived. */
  bufferingStart: [];
  bufferingEnd: [];
  completion: [];
  /** The player then only needs releasing. Thrown, as in any EventEmitter, if neither a listener nor `play` hears it. */
  error: [error: MediaError];
}

const FORWARDED = ['renderingStart', 'seekComplete', 'bufferingStart', 'bufferingEnd', 'completion'] as const;

/** Plays one input. A call in the wrong state throws an `invalid-operation` MediaError. */
export class MediaPlayer extends EventEmitter<MediaPlayerEvents> {
  private readonly plays: { resolve(): void; reject(error: MediaError): void }[] = [];
  private released: Promise<void> | undefined;
  private size: Size | undefined;

  private constructor(
    private readonly player: Player,
    private readonly outputs: OpenOutputs,
  ) {
    super();
    for (const event of FORWARDED) player.on(event, () => this.emit(event));
    player.on('videoSizeChanged', (size) => this.emit('videoSizeChanged', (this.size = size)));
    player.on('completion', () => this.endPlays());
  }

  /** Opens a path, an http(s) URL, or `-` for standard input, and its decoders. The player is ready to start. */
  static async create(input: string, options: PlayerOptions = {}): Promise<MediaPlayer> {
    if (options.audio === false && !options.video)
      throw new MediaError('invalid-operation', 'audio is false, so there is nothing to play without the video option');
    const context = await codecContext(options);
    const warn = warningListener(options);
    const { openOutputs } = await import('./player-outputs.js');
    const outputs = await openOutputs(options, warn, () => void created.release());
    const player = new Player({ ...context, untimed: options.untimed, outputs }).on('warning', warn);
    const created: MediaPlayer = new MediaPlayer(player, outputs);
    try {
      player.setDataSource(input);
      await player.prepare();
    } catch (error) {
      await created.release();
      throw options.video ? error : withVideoHint(error);
    }
    player.on('error', (error) => created.onError(error));
    return created;
  }

  get isPlaying(): boolean {
    return this.player.state === 'Started';
  }

  get positionUs(): number {
    return this.player.positionUs;
  }

  /** Undefined where the input does not tell. */
  get durationUs(): number | undefined {
    return this.player.durationUs;
  }

  get isSeekable(): boolean {
    return this.player.isSeekable;
  }

  /** On a screen with square pixels, after rotation. Undefined if no picture plays. */
  get videoSize(): Size | undefined {
    return this.size;
  }

  /** Every track of sound and pictures, played or not. */
  get tracks(): readonly Track[] {
    return describeTracks(this.player.tracks);
  }

  /** Starts, and resolves at the end or on `release`, across any pauses and seeks. Rejects if playback fails. */
  async play(): Promise<void> {
    this.start();
    await new Promise<void>((resolve, reject) => this.plays.push({ resolve, reject }));
  }

  /** Starts or resumes; after the end, from the beginning. */
  start(): void {
    this.player.start();
  }

  pause(): void {
    this.player.pause();
  }

  /** Counts from the beginning, and is clamped to the duration. Throws an `unsupported` MediaError on a pipe. */
  seekTo(timeUs: number, mode: SeekMode = 'closest'): void {
    if (!Number.isFinite(timeUs)) throw new MediaError('invalid-operation', `cannot seek to ${timeUs}`);
    if (!SEEK_MODES.includes(mode)) throw new MediaError('invalid-operation', `${mode} is not a seek mode`);
    this.player.seekTo(timeUs, mode);
  }

  setLooping(looping: boolean): void {
    this.player.setLooping(looping);
  }

  /** A factor on the samples: 0 is silence, and 1 leaves them as they are. */
  setVolume(gain: number): void {
    if (!(gain >= 0 && gain < Infinity)) throw new MediaError('invalid-operation', `the volume cannot be ${gain}`);
    this.player.setVolume(gain);
  }

  /** From 0.25 to 4, at the same pitch. */
  setSpeed(speed: number): void {
    this.player.setSpeed(speed);
  }

  /** Takes a track's `index`. If it rejects, playback goes on as it was. */
  selectAudioTrack(index: number): Promise<void> {
    return this.player.selectAudioTrack(index);
  }

  readMetadata(): Promise<MediaMetadata> {
    return this.player.readMetadata();
  }

  /** Frees the codecs, the sound device, and the terminal or window. Works in every state, and more than once. */
  release(): Promise<void> {
    return (this.released ??= this.player
      .release()
      .then(() => this.outputs.close())
      .finally(() => this.endPlays()));
  }

  private endPlays(): void {
    for (const play of this.plays.splice(0)) play.resolve();
  }

  private onError(error: MediaError): void {
    const plays = this.plays.splice(0);
    for (const play of plays) play.reject(error);
    // On the next tick, so that an error that nobody hears is not thrown into the pipeline.
    if (plays.length === 0 || this.listenerCount('error') > 0) process.nextTick(() => this.emit('error', error));
  }
}

/** Without the `video` option only sound is looked for, so a silent film would seem to be at fault. */
function withVideoHint(error: unknown): unknown {
  if (!(error instanceof MediaError && error.message.endsWith('has no audio track'))) return error;
  return new MediaError(error.kind, `${error.message}; to play a picture, set the video option`, { cause: error });
}
