import { toMediaError, type MediaError } from '../foundation/errors.js';
import { AHandler } from '../foundation/handler.js';
import { ALooper } from '../foundation/looper.js';
import type { DecodedFormat, PcmFormat } from '../media/decoded-format.js';
import type { MediaFormat, TrackKind } from '../media/media-format.js';
import type { MediaSample } from '../media/media-sample.js';
import { isNonReferencePicture } from '../media/nal-units.js';
import { ReplayLog } from '../media/replay-log.js';
import type { Surface } from '../media/surface.js';
import type { MediaCodec } from '../codec/media-codec.js';
import { BitRateMeter } from './bit-rate-meter.js';
import { DecoderRecovery } from './decoder-recovery.js';
import { DecoderSession, type DecodedBuffer } from './decoder-session.js';
import type { GenericSource } from './generic-source.js';
import type { NuPlayerRenderer } from './nu-player-renderer.js';
import type { TrackFigures } from './playback-stats.js';
import type { PlayerContext } from './player-context.js';
import { entryEndUs, type AudioEntry } from './render-entries.js';
import { SkipCutBuffer } from './skip-cut-buffer.js';

/** Later than this, pictures that nothing refers to are not decoded. */
const SKIP_NON_REFERENCE_US = 100_000;
/** Later than this, decoding jumps to a sync sample, if that saves as much. */
const SKIP_TO_SYNC_US = 1_000_000;
/** A jump must also save this many times what the last restart took to give a picture, which on a starved CPU is long. */
const SKIP_PAYOFF = 4;
const MAX_RESTART_COST_US = 2_000_000;

export interface DecoderListener {
  onFormat(format: DecodedFormat): void;
  onWarning(message: string): void;
  /** After a failure, the packets kept do not reach back to a key frame. Only a seek can bring the rest. */
  onReplayIncomplete(): void;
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
  private readonly recovery: DecoderRecovery;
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
  /** When the latest jump or recovery began, until it has given output; and how long that took. */
  private readonly lastRestart: { atUs: number | undefined; costUs: number } = { atUs: undefined, costUs: 0 };

  /** Takes over `codec`, which is configured with `format`. */
  constructor(
    private readonly context: PlayerContext,
    codec: MediaCodec,
    format: MediaFormat,
    private readonly links: DecoderLinks,
  ) {
    super(new ALooper(context.environment.clock));
    this.kind = format.kind;
    this.recovery = new DecoderRecovery(context, (message) => links.listener.onWarning(message));
    this.adopt(codec, format);
  }

  get figures(): TrackFigures | undefined {
    if (!this.session) return undefined;
    const { codec, format, outputFormat } = this.session;
    const { bitsPerSecond } = this.bitRate;
    const { name: component, backend, state: mediaCodecState, snapshot } = codec;
    const samples = this.links.source.queued(this.kind);
    const spanUs = Math.abs((samples.at(-1)?.timeUs ?? 0) - (samples[0]?.timeUs ?? 0));
    const queued = { packets: samples.length, spanUs };
    return { format, outputFormat, component, backend, bitsPerSecond, queued, mediaCodecState, codec: snapshot };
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
    this.decodedUs = this.lastRestart.atUs = undefined;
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
    this.opening = this.recovery.openCodec(format, this.links.surface);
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
    const entry: AudioEntry = { kind: 'audio', ...kept, format, release };
    this.advanceTo(entryEndUs(entry));
    this.links.renderer.queue(entry);
  }

  private presentPicture({ timeUs, render, release }: DecodedBuffer, startUs: number, endUs: number): void {
    const previousUs = this.decodedUs !== undefined && this.decodedUs < timeUs ? this.decodedUs : undefined;
    this.decodedUs = timeUs;
    if (timeUs < startUs || timeUs >= endUs) return release();
    this.advanceTo(timeUs + 1);
    const { renderer } = this.links;
    const [{ format }, samples] = [this.session!, this.log.snapshot()];
    const stillSource = this.log.isComplete ? () => ({ format, samples: samples(), timeUs }) : undefined;
    renderer.queue({ kind: 'video', timeUs, previousUs, stillSource, render, release });
    if (renderer.videoLateUs > SKIP_TO_SYNC_US) this.skipToSync(timeUs, renderer.positionUs ?? timeUs);
  }

  private advanceTo(untilUs: number): void {
    const { lastRestart } = this;
    this.presentedUntilUs = untilUs;
    if (lastRestart.atUs !== undefined)
      lastRestart.costUs = Math.min(this.looper.clock.nowUs() - lastRestart.atUs, MAX_RESTART_COST_US);
    lastRestart.atUs = undefined;
    this.recovery.onAdvance(this.session!.codec.name);
  }

  /** Starts over at the last sync sample that is already due, with a flush: the codec is full of stale input. */
  private skipToSync(decodedUs: number, nowUs: number): void {
    const { source } = this.links;
    const held = [...this.log.packets, ...this.replay];
    const backlog = [...held, ...source.queued(this.kind)];
    const index = backlog.findLastIndex(({ isSync, timeUs }) => isSync && timeUs <= nowUs);
    const sync = backlog[index];
    if (!sync || sync.timeUs < decodedUs + Math.max(SKIP_TO_SYNC_US, this.lastRestart.costUs * SKIP_PAYOFF)) return;
    for (let taken = held.length; taken < index; taken++) source.dequeue(this.kind);
    this.context.stats.framesDropped += backlog.filter(
      ({ timeUs }) => timeUs > decodedUs && timeUs < sync.timeUs,
    ).length;
    this.lastRestart.atUs = this.looper.clock.nowUs();
    this.session?.flush();
    this.startOver(held.slice(index), sync.timeUs);
  }

  private onDrained(): void {
    if (!this.window) return;
    if (!this.nextSample) return this.endTrack();
    this.retireSession();
    this.startOver(this.replay, -Infinity);
  }

  private onCodecError(name: string, error: MediaError): void {
    const { format } = this.session!;
    const canReplay = this.log.isComplete;
    this.recovery.onFailure(name, error);
    this.lastRestart.atUs = this.looper.clock.nowUs();
    this.startOver([...this.log.packets, ...this.replay], this.presentedUntilUs);
    this.open(format);
    if (!canReplay) this.links.listener.onReplayIncomplete();
  }

  /** The codec, flushed or new, first decodes `replay` and presents nothing before `fromUs`. */
  private startOver(replay: MediaSample[], fromUs: number): void {
    this.replay = replay;
    this.log.clear();
    this.skipCut.clear();
    if (this.window) this.window.startUs = Math.max(this.window.startUs, fromUs);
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
