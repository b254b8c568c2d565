import { MediaError, toMediaError } from '../foundation/errors.js';
import { AHandler } from '../foundation/handler.js';
import { ALooper } from '../foundation/looper.js';
import { ticksToUs } from '../foundation/time.js';
import type { DecodedFormat, PcmFormat } from '../media/decoded-format.js';
import type { MediaFormat, TrackKind } from '../media/media-format.js';
import type { MediaSample } from '../media/media-sample.js';
import { isNonReferencePicture } from '../media/nal-units.js';
import type { Surface } from '../media/surface.js';
import type { MediaCodec } from '../codec/media-codec.js';
import { BitRateMeter } from './bit-rate-meter.js';
import { configureFirstCandidate } from './decoder-candidates.js';
import { DecoderSession, type DecodedBuffer } from './decoder-session.js';
import type { GenericSource } from './generic-source.js';
import type { NuPlayerRenderer } from './nu-player-renderer.js';
import type { TrackFigures } from './playback-stats.js';
import type { PlayerContext } from './player-context.js';
import { ReplayLog } from '../media/replay-log.js';
import { SkipCutBuffer } from './skip-cut-buffer.js';

/** Later than this, pictures that nothing refers to are not decoded. */
const SKIP_NON_REFERENCE_US = 100_000;
/** Later than this, decoding jumps to a sync sample, if that saves as much. */
const SKIP_TO_SYNC_US = 1_000_000;

export interface DecoderListener {
  onFormat(format: DecodedFormat): void;
  onWarning(message: string): void;
  /** No component is left to decode the track. It has ended for the Renderer. */
  onTrackFailed(error: MediaError): void;
}

export interface DecoderLinks {
  readonly source: GenericSource;
  readonly renderer: NuPlayerRenderer;
  surface: Surface | undefined;
  readonly listener: DecoderListener;
}

type Message =
  | { readonly what: 'feed' }
  | { readonly what: 'opened'; readonly codec: MediaCodec; readonly format: MediaFormat }
  | { readonly what: 'openFailed'; readonly error: MediaError };

/** Feeds one track from the source through MediaCodec to the Renderer, and replaces the codec when it has to. */
export class NuPlayerDecoder extends AHandler<Message> {
  private readonly kind: TrackKind;
  private session: DecoderSession | undefined;
  private opening: Promise<MediaCodec> | undefined;
  private readonly retiring = new Set<Promise<void>>();
  private readonly failedComponents = new Map<string, MediaError>();
  private readonly log = new ReplayLog<MediaSample>();
  private readonly skipCut = new SkipCutBuffer();
  /** Samples to decode again, before any from the source. */
  private replay: MediaSample[] = [];
  /** Only output within it is presented. Undefined while halted for a seek, and once its end has been reached. */
  private window: { startUs: number; readonly endUs: number } | undefined;
  /** Just after the last output that was presented. */
  private presentedUntilUs = -Infinity;
  /** The time of the last picture decoded, presented or not. */
  private decodedUs: number | undefined;
  private readonly bitRate = new BitRateMeter();
  private trackFailed = false;

  /** Takes over `codec`, which is configured with `format`. */
  constructor(
    private readonly context: PlayerContext,
    codec: MediaCodec,
    format: MediaFormat,
    private readonly links: DecoderLinks,
  ) {
    super(new ALooper(context.environment.clock));
    this.kind = format.kind;
    this.adopt(codec, format);
  }

  get isAlive(): boolean {
    return !this.trackFailed;
  }

  get figures(): TrackFigures | undefined {
    if (!this.session) return undefined;
    const { codec, format, outputFormat } = this.session;
    const { bitsPerSecond } = this.bitRate;
    return { format, outputFormat, component: codec.name, backend: codec.backend, bitsPerSecond };
  }

  setSurface(surface: Surface): void {
    this.links.surface = surface;
    this.session?.setSurface(surface);
  }

  /** Starts decoding, and presents what lies from `startUs` up to `endUs`. */
  resume(startUs: number, endUs: number): void {
    this.window = { startUs, endUs };
    if (this.trackFailed) this.endTrack();
    else this.wake();
  }

  /** Halts until `resume`. The Renderer must have been flushed first. */
  flush(): void {
    this.window = undefined;
    this.presentedUntilUs = -Infinity;
    this.decodedUs = undefined;
    this.bitRate.clear();
    this.replay = [];
    this.log.clear();
    this.skipCut.clear();
    this.session?.flush();
  }

  /** The source has something new. */
  wake(): void {
    this.post({ what: 'feed' });
  }

  /** The Renderer must have been flushed first. Never rejects. */
  async release(): Promise<void> {
    this.unregister();
    this.retireSession();
    const opened = await this.opening?.catch(() => undefined);
    await Promise.all([opened?.release(), ...this.retiring]);
  }

  protected onMessage(message: Message): void {
    if (message.what !== 'feed') this.opening = undefined;
    if (message.what === 'feed') return this.feed();
    if (message.what === 'openFailed') return this.onFailure(message.error);
    this.adopt(message.codec, message.format);
    // It may have changed while the codec was being configured.
    if (this.kind === 'video' && this.links.surface) this.setSurface(this.links.surface);
  }

  protected onFailure(error: MediaError): void {
    this.trackFailed = true;
    this.retireSession();
    if (this.window) this.endTrack();
    this.links.listener.onTrackFailed(error);
  }

  private adopt(codec: MediaCodec, format: MediaFormat): void {
    const { listener } = this.links;
    this.session = new DecoderSession(codec, format, {
      onWantsInput: () => this.feed(),
      onOutput: (buffer) => this.onOutput(buffer),
      onFormat: (outputFormat) => {
        this.context.stats.backends.set(codec.name, codec.backend);
        listener.onFormat(outputFormat);
      },
      onDrained: () => this.onDrained(),
      onWarning: (message) => listener.onWarning(message),
      onError: (error) => this.onCodecError(codec.name, toMediaError(error)),
    });
  }

  private get nextSample(): MediaSample | undefined {
    return this.replay[0] ?? this.links.source.queued(this.kind)[0];
  }

  private feed(): void {
    const { source, renderer } = this.links;
    while (this.window && !this.opening) {
      const { session, nextSample: sample } = this;
      if (!sample && !source.hasEnded(this.kind)) return;
      if (!session?.segment) {
        if (!sample) return this.endTrack();
        if (sample.segment.format !== session?.format) return this.open(sample.segment.format);
      }
      if (!session.wantsInput) return;
      if (!sample || sample.segment !== (session.segment ?? sample.segment)) return session.queueEndOfStream();
      if (!this.replay.shift()) this.bitRate.add(source.dequeue(this.kind)!);
      if (sample.data.length === 0) continue;
      if (renderer.videoLateUs > SKIP_NON_REFERENCE_US && isNonReferencePicture(session.format, sample.data)) {
        this.context.stats.framesDropped++;
        continue;
      }
      if (sample.paddingFrames) this.skipCut.expectPadding(sample.paddingFrames);
      this.log.add(sample);
      session.queueSample(sample);
    }
  }

  private open(format: MediaFormat): void {
    this.retireSession();
    this.opening = configureFirstCandidate(this.context, format, this.links.surface, this.failedComponents);
    this.postWhenDone(
      this.opening,
      (codec) => ({ what: 'opened', codec, format }),
      (error) => ({ what: 'openFailed', error }),
    );
  }

  private onOutput(buffer: DecodedBuffer): void {
    const segment = this.session?.segment;
    if (!this.window || !segment) return buffer.release();
    const startUs = Math.max(this.window.startUs, segment.startUs);
    const endUs = Math.min(this.window.endUs, segment.endUs);
    const pastWindow = buffer.timeUs >= this.window.endUs && segment.endUs >= this.window.endUs;
    this.log.prune(buffer.timeUs);
    if (buffer.format.kind === 'pcm') this.presentSound(buffer, buffer.format, startUs, endUs);
    else this.presentPicture(buffer, startUs, endUs);
    if (pastWindow) this.endTrack();
  }

  private presentSound(
    { data, timeUs, release }: DecodedBuffer,
    format: PcmFormat,
    startUs: number,
    endUs: number,
  ): void {
    const decoded = new Float32Array(data.buffer, data.byteOffset, data.length / Float32Array.BYTES_PER_ELEMENT);
    const kept = this.skipCut.cut({ samples: decoded, timeUs }, format, startUs, endUs);
    if (kept.samples.length === 0) return release();
    this.presentedUntilUs = kept.timeUs + ticksToUs(kept.samples.length / format.channelCount, format.sampleRate);
    this.links.renderer.queue({ kind: 'audio', ...kept, format, release });
  }

  private presentPicture({ timeUs, render, release }: DecodedBuffer, startUs: number, endUs: number): void {
    const previousUs = this.decodedUs !== undefined && this.decodedUs < timeUs ? this.decodedUs : undefined;
    this.decodedUs = timeUs;
    if (timeUs < startUs || timeUs >= endUs) return release();
    this.presentedUntilUs = timeUs + 1;
    const { renderer } = this.links;
    const [{ format }, samples] = [this.session!, this.log.snapshot()];
    const stillSource = this.log.isComplete ? () => ({ format, samples: samples(), timeUs }) : undefined;
    renderer.queue({ kind: 'video', timeUs, previousUs, stillSource, render, release });
    if (renderer.videoLateUs > SKIP_TO_SYNC_US) this.skipToSync(timeUs, renderer.positionUs ?? timeUs);
  }

  /** Starts over on a fresh codec at the last sync sample that is already due: the old one is full of stale input. */
  private skipToSync(decodedUs: number, nowUs: number): void {
    const { source } = this.links;
    const held = [...this.log.packets, ...this.replay];
    const backlog = [...held, ...source.queued(this.kind)];
    const index = backlog.findLastIndex(({ isSync, timeUs }) => isSync && timeUs <= nowUs);
    const sync = backlog[index];
    if (!sync || sync.timeUs < decodedUs + SKIP_TO_SYNC_US) return;
    for (let taken = held.length; taken < index; taken++) source.dequeue(this.kind);
    this.context.stats.framesDropped += backlog.filter(
      ({ timeUs }) => timeUs > decodedUs && timeUs < sync.timeUs,
    ).length;
    this.startOver(held.slice(index), sync.timeUs);
  }

  private onDrained(): void {
    if (!this.window) return;
    if (this.nextSample) this.startOver(this.replay, -Infinity);
    else this.endTrack();
  }

  private onCodecError(name: string, error: MediaError): void {
    const named = new MediaError(error.kind, `${name} failed: ${error.message}`, { cause: error });
    this.failedComponents.set(name, named);
    const { format } = this.session!;
    this.startOver([...this.log.packets, ...this.replay], this.presentedUntilUs);
    this.open(format);
    // A component that finds something it does not support only gives way, as it would have at the start.
    if (error.kind === 'unsupported') return;
    this.opening?.then(
      (codec) => this.links.listener.onWarning(`${named.message}; going on with ${codec.name}`),
      () => undefined,
    );
  }

  /** Goes on with a new codec, which first decodes `replay` and presents nothing before `fromUs`. */
  private startOver(replay: MediaSample[], fromUs: number): void {
    this.replay = replay;
    this.log.clear();
    this.skipCut.clear();
    if (this.window) this.window.startUs = Math.max(this.window.startUs, fromUs);
    this.retireSession();
    this.wake();
  }

  private endTrack(): void {
    this.window = undefined;
    this.links.source.abandon(this.kind);
    this.links.renderer.endSupply(this.kind, 'ended');
  }

  private retireSession(): void {
    this.context.stats.packetsConcealed += this.session?.codec.concealedPackets ?? 0;
    const retired = this.session?.retire();
    this.session = undefined;
    if (!retired) return;
    this.retiring.add(retired);
    void retired.then(() => this.retiring.delete(retired));
  }
}
