import type { MediaExtractor } from '../container/media-extractor.js';
import { MediaError } from '../foundation/errors.js';
import { AHandler } from '../foundation/handler.js';
import { ALooper } from '../foundation/looper.js';
import type { Size } from '../media/media-format.js';
import type { Surface } from '../media/surface.js';
import type { AudioOutput } from './audio-output.js';
import { BackStepper } from './back-stepper.js';
import { BufferingMonitor } from './buffering-monitor.js';
import { configureFirstCandidate } from './decoder-candidates.js';
import { GenericSource, type OpenInput } from './generic-source.js';
import { NuPlayerRenderer } from './nu-player-renderer.js';
import { PlayRange, type TimeRange } from './play-range.js';
import type { LiveFigures } from './playback-stats.js';
import type { PlayerContext } from './player-context.js';
import type { PreparedTrack } from './prepare-tracks.js';
import { RendererWatchdog } from './renderer-watchdog.js';
import { SeekQueue, type Seek, type SeekMode } from './seek-queue.js';
import { SoundHold } from './sound-hold.js';
import { TrackDecoders } from './track-decoders.js';

export interface NuPlayerListener {
  onVideoSize(size: Size): void;
  onFrameShown(): void;
  onSeekComplete(): void;
  onBufferingChanged(isBuffering: boolean): void;
  onBufferingUpdate(percent: number): void;
  onCompleted(): void;
  onWarning(message: string): void;
  onError(error: MediaError): void;
  /** The player that will be started when this one completes. */
  successor(): NuPlayer | undefined;
}

export interface PlayerOutputs {
  readonly surface: Surface | undefined;
  readonly audioOutput: AudioOutput | undefined;
}

type Message =
  | { readonly what: 'seek' | 'prerolled' | 'completed' }
  | { readonly what: 'sourceLanded'; readonly seek: Seek; readonly keyFrameUs: number | undefined }
  | { readonly what: 'seekFailed'; readonly seek: Seek; readonly error: MediaError }
  | { readonly what: 'allTracksFailed'; readonly error: MediaError };

/** Joins the source, a decoder for each track and the Renderer, and takes them through start, pause and seek. */
export class NuPlayer extends AHandler<Message> {
  /** A change of its end takes effect at the start or at the next seek. */
  readonly range = new PlayRange();
  readonly renderer: NuPlayerRenderer;

  private readonly extractor: MediaExtractor;
  private readonly source: GenericSource;
  /** Untimed playback has no clock to hold, and goes at whatever pace its input and outputs allow. */
  private buffering: BufferingMonitor | undefined;
  private watchdog: RendererWatchdog | undefined;
  private readonly decoders: TrackDecoders;
  private readonly soundHold = new SoundHold(this.looper.clock);
  private running = false;
  private readonly seeks: SeekQueue;
  private resumedAtUs = 0;
  private readonly backStepper = new BackStepper();
  /** Codecs that are being configured for another track, or released after one. It never rejects. */
  private trackChanges: Promise<unknown> = Promise.resolve();
  private released = false;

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
    this.seeks = new SeekQueue(this.source);
    this.renderer = new NuPlayerRenderer(
      context,
      { hasVideo: trackIndexes.has('video'), audioOutput: trackIndexes.has('audio') ? audioOutput : undefined },
      {
        onPrerolled: () => this.post({ what: 'prerolled' }),
        onCompleted: () => this.post({ what: 'completed' }),
        onFrameShown: () => {
          this.soundHold.onPictureShown();
          listener.onFrameShown();
        },
        onError: (error) => listener.onError(error),
        successor: () =>
          this.restartUs === undefined && !this.source.failure ? listener.successor()?.renderer : undefined,
      },
    );
    const links = { source: this.source, renderer: this.renderer };
    this.decoders = new TrackDecoders(context, links, {
      onVideoSize: (size) => listener.onVideoSize(size),
      onWarning: (text) => listener.onWarning(text),
      onReplayIncomplete: () => this.extractor.seekable && this.decodeAgain(),
      onAllFailed: (error) => this.post({ what: 'allTracksFailed', error }),
    });
    for (const track of tracks) this.decoders.set(track, surface);
    if (context.untimed) return;
    this.watchdog = new RendererWatchdog(context, {
      ...links,
      codecOf: (kind) => this.decoders.snapshotOf(kind),
      warn: (text) => listener.onWarning(text),
    });
    this.buffering = new BufferingMonitor(clock, this.source, this.renderer, {
      positionUs: () => this.positionUs,
      durationUs: () => this.extractor.durationUs,
      onBufferingChanged: (isBuffering) => this.onBufferingChanged(isBuffering),
      onBufferingUpdate: (percent) => listener.onBufferingUpdate(percent),
      onSlowSource: () => this.seeks.waiting && this.post({ what: 'seek' }),
    });
  }

  get isBuffering(): boolean {
    return this.buffering?.isBuffering ?? false;
  }

  get isSeeking(): boolean {
    return this.seeks.targetUs !== undefined;
  }

  /** While a seek is under way, its target. */
  get positionUs(): number {
    return Math.max(0, this.seeks.targetUs ?? this.renderer.positionUs ?? this.resumedAtUs);
  }

  /** A source that cannot go back can still be played from a later time, by decoding up to it. */
  get canSeek(): boolean {
    return this.extractor.seekable || !(this.running || this.seeks.inFlight);
  }

  get audioTrackIndex(): number | undefined {
    return this.source.trackIndexOf('audio');
  }

  get figures(): LiveFigures {
    const { source, renderer } = this;
    const hasEnded = source.kinds.every((kind) => source.hasEnded(kind));
    return {
      container: this.extractor.container,
      source: source.isSlow ? 'waiting' : source.isWorking ? 'reading' : hasEnded ? 'ended' : 'idle',
      renderer: renderer.figures,
      tracks: this.decoders.figures,
      pictureLagUs: renderer.pictureLagUs,
    };
  }

  start(): void {
    this.renderer.setPaused(false);
    this.watchdog?.start();
    this.cancelSteps();
    this.beginDecoding();
  }

  /** Decodes its first sound and pictures, and presents nothing until `start`. */
  standBy(): void {
    this.renderer.standBy();
    this.soundHold.waive();
    this.beginDecoding();
  }

  pause(): void {
    this.renderer.setPaused(true);
    this.watchdog?.stop();
  }

  seekTo(timeUs: number, mode: SeekMode, slackUs = 0): void {
    this.cancelSteps();
    this.queueSeek({ timeUs, mode, slackUs });
  }

  stepForward(): void {
    if (!this.backStepper.remove()) this.renderer.stepForward();
  }

  stepBack(): void {
    this.backStepper.add();
    if (!this.isSeeking) this.continueStepping();
  }

  /** Playback that is already past the section goes to its start. */
  setLoopSection(section: TimeRange | undefined): void {
    this.range.section = section;
    if (section && this.positionUs >= section.endUs) this.seekTo(section.startUs, 'closest');
    else this.decodeAgain();
  }

  setSurface(surface: Surface): void {
    this.decoders.get('video')?.setSurface(surface);
    // No other frame is coming to fill it.
    if (this.renderer.isPaused && this.renderer.shownPicture && this.extractor.seekable) this.decodeAgain();
  }

  /** The old track plays until the new one has a codec, and plays on if that is refused. */
  selectAudioTrack(index: number): Promise<void> {
    const change = this.trackChanges.then(async () => {
      const format = this.extractor.tracks[index]?.format;
      const old = this.decoders.get('audio');
      if (format?.kind !== 'audio' || !old) throw new MediaError('invalid-operation', 'no such sound can be played');
      if (!this.extractor.seekable) throw new MediaError('unsupported', 'it cannot seek');
      const codec = await configureFirstCandidate(this.context, format);
      if (this.released) return codec.release();
      const timeUs = this.restingUs;
      this.halt();
      this.source.selectTrack('audio', index);
      this.decoders.set({ index, format, codec }, undefined);
      this.seeks.waiting ??= { timeUs, mode: 'closest' };
      this.beginQueuedSeek();
      return old.release();
    });
    this.trackChanges = change.catch(() => undefined);
    return change;
  }

  /** Silences the outputs at once, and resolves when every codec is gone. Never rejects. */
  async release(): Promise<void> {
    this.unregister();
    this.released = true;
    this.soundHold.cancel();
    this.watchdog?.stop();
    this.buffering?.stop();
    this.buffering = undefined;
    this.source.halt();
    this.renderer.release();
    await Promise.all([this.trackChanges, this.decoders.release()]);
  }

  protected onMessage(message: Message): void {
    switch (message.what) {
      case 'seek':
        // A seek that waits for its bytes gives way to the next.
        if (!this.seeks.inFlight || (this.isBuffering && this.source.isSlow)) this.beginQueuedSeek();
        break;
      case 'sourceLanded':
        if (message.seek !== this.seeks.inFlight) break;
        if (message.keyFrameUs === undefined) this.resumeAt(message.seek.timeUs);
        else this.resumeAt(message.keyFrameUs, message.keyFrameUs);
        break;
      case 'seekFailed':
        if (message.seek === this.seeks.inFlight) this.onFailure(message.error);
        break;
      case 'prerolled':
        this.onPrerolled();
        this.buffering?.check();
        break;
      case 'completed':
        if (!this.isSeeking && this.renderer.hasCompleted) this.onRendererCompleted();
        break;
      case 'allTracksFailed':
        this.onFailure(message.error);
        break;
    }
  }

  protected onFailure(error: MediaError): void {
    this.listener.onError(error);
  }

  /** Where an exact seek changes nothing: while paused, at the picture on show. */
  private get restingUs(): number {
    const shown = this.renderer.isPaused && !this.isSeeking ? this.renderer.shownPicture : undefined;
    return shown?.timeUs ?? this.positionUs;
  }

  private get restartUs(): number | undefined {
    return this.extractor.seekable ? this.range.restartUs(this.resumedAtUs) : undefined;
  }

  private beginDecoding(): void {
    if (!this.running && !this.isSeeking) this.resumeAt(0);
  }

  private decodeAgain(): void {
    this.seekTo(this.restingUs, 'closest');
  }

  private queueSeek(seek: Seek): void {
    this.seeks.waiting = seek;
    this.post({ what: 'seek' });
  }

  private cancelSteps(): void {
    this.backStepper.cancel();
    this.renderer.cancelSteps();
  }

  private continueStepping(): void {
    const seek = this.backStepper.nextSeek(this.renderer.shownPicture);
    if (seek) this.queueSeek({ ...seek, mode: 'closest' });
  }

  private onRendererCompleted(): void {
    const { restartUs } = this;
    if (this.source.failure) return this.onFailure(this.source.failure);
    const isEmptyLoop = this.renderer.positionUs === undefined && this.resumedAtUs === restartUs;
    if (restartUs === undefined || isEmptyLoop) {
      this.renderer.handOver();
      return this.listener.onCompleted();
    }
    const delayUs = this.range.tryToGoRound(this.looper.clock.nowUs());
    if (delayUs > 0) this.post({ what: 'completed' }, delayUs);
    else this.seekTo(restartUs, 'closest');
  }

  private halt(): void {
    this.running = false;
    this.soundHold.cancel();
    this.source.halt();
    this.renderer.flush();
    this.decoders.flush();
  }

  private beginQueuedSeek(): void {
    const seek = this.seeks.begin();
    if (!seek) return;
    this.note(`seek to ${seek.timeUs} us, ${seek.mode}`);
    this.halt();
    const tracks = { hasVideo: this.decoders.get('video') !== undefined, audioDelayUs: this.renderer.audioDelayUs };
    const landing = this.extractor.seekable ? this.seeks.moveSource(seek, tracks) : Promise.resolve(undefined);
    this.buffering?.onSeek();
    this.postWhenDone(
      landing,
      (keyFrameUs) => ({ what: 'sourceLanded', seek, keyFrameUs }),
      (error) => ({ what: 'seekFailed', seek, error }),
    );
  }

  private onBufferingChanged(isBuffering: boolean): void {
    this.renderer.setBuffering(isBuffering);
    this.note(`buffering ${isBuffering ? 'starts' : 'ends'} at ${this.positionUs} us`);
    this.listener.onBufferingChanged(isBuffering);
  }

  private note(text: string): void {
    this.context.environment.tracer?.({ layer: 'NuPlayer', id: 'player', event: 'note', text });
  }

  /** `readFromUs` is the earliest time that the source can give, for sound that is delayed. */
  private resumeAt(timeUs: number, readFromUs = 0): void {
    this.running = true;
    this.resumedAtUs = timeUs;
    const stopUs = this.range.stopUs(timeUs);
    const { audioDelayUs } = this.renderer;
    const video = this.decoders.get('video');
    video?.resume(timeUs, stopUs);
    const resumeSound = (): void =>
      this.decoders.get('audio')?.resume(Math.max(readFromUs, timeUs - audioDelayUs), stopUs - audioDelayUs);
    if (video) this.soundHold.hold(resumeSound);
    else resumeSound();
    this.source.start();
  }

  private onPrerolled(): void {
    if (!this.seeks.inFlight || !this.running || this.renderer.isPrerolling) return;
    this.seeks.inFlight = undefined;
    if (!this.seeks.waiting) this.continueStepping();
    if (this.seeks.waiting) this.beginQueuedSeek();
    else this.listener.onSeekComplete();
  }
}
