import type { CodecSnapshot } from '../codec/acodec/codec-snapshot.js';
import { suspectClient } from '../codec/acodec/stall-rules.js';
import { diagnose, type Stall } from '../codec/acodec/stall.js';
import { US_PER_SECOND } from '../foundation/time.js';
import { Watchdog, type Wait } from '../foundation/watchdog.js';
import type { TrackKind } from '../media/media-format.js';
import type { GenericSource } from './generic-source.js';
import type { NuPlayerRenderer } from './nu-player-renderer.js';
import { countStall } from './playback-stats.js';
import type { PlayerContext } from './player-context.js';

/** On top of the time after which the clock stops following the sink. Waking a wireless device can take seconds. */
const SINK_PATIENCE_US = 3 * US_PER_SECOND;
/** A device that sticks again sooner than this is left alone: each new try holds up the picture. */
const MIN_SINK_LIFE_US = 60 * US_PER_SECOND;

export interface WatchedPlayer {
  readonly source: GenericSource;
  readonly renderer: NuPlayerRenderer;
  codecOf(kind: TrackKind): CodecSnapshot | undefined;
  warn(message: string): void;
}

/** Finds the stalls that ACodec cannot tell from a pause: those of the source, the Surface and the audio sink. */
export class RendererWatchdog {
  private readonly watchdogs: readonly Watchdog[];
  private sinkStalledAtUs = -Infinity;

  constructor(
    private readonly context: PlayerContext,
    private readonly player: WatchedPlayer,
  ) {
    const looks = [() => this.lookAtSource(), () => this.lookAtSurface(), () => this.lookAtSink()];
    this.watchdogs = looks.map((look) => new Watchdog(context.environment.clock, () => look() ?? 'fine'));
  }

  /** For as long as playback is meant to go on. */
  start(): void {
    for (const watchdog of this.watchdogs) watchdog.wake();
  }

  stop(): void {
    for (const watchdog of this.watchdogs) watchdog.stop();
  }

  /** A packet of any track is progress, so neither a slow input nor a sparse track is taken for a dead one. */
  private lookAtSource(): Wait | undefined {
    const { source, renderer } = this.player;
    const dryKind =
      renderer.figures.state === 'buffering' ? source.kinds.find((kind) => source.isAwaited(kind)) : undefined;
    const progress = source.kinds.map((kind) => source.readUntilUs(kind)).join();
    return dryKind && this.waitAt(dryKind, () => progress, 'starved-source');
  }

  private lookAtSurface(): Wait | undefined {
    const { queuedFrames } = this.player.renderer.figures;
    // Frames in the Renderer's own queue only wait for their time.
    return queuedFrames === 0 ? this.waitAt('video', (codec) => codec.framesOut, 'client-holds-outputs') : undefined;
  }

  private lookAtSink(): Wait | undefined {
    const { sink } = this.player.renderer.figures;
    if (sink?.state !== 'stuck') return undefined;
    return { progress: 0, patienceUs: SINK_PATIENCE_US, needsCpu: true, onStall: () => this.onStuckSink(sink.name) };
  }

  private waitAt(
    kind: TrackKind,
    progress: (codec: CodecSnapshot) => Wait['progress'],
    cause: Stall['cause'],
  ): Wait | undefined {
    const codec = this.player.codecOf(kind);
    const suspicion = codec && suspectClient(codec);
    if (!codec || suspicion?.cause !== cause) return undefined;
    const onStall = (): void => this.player.warn(this.record(diagnose(cause, suspicion.finding, codec)));
    return { progress: progress(codec), patienceUs: suspicion.patienceUs, needsCpu: false, onStall };
  }

  private onStuckSink(name: string): void {
    const nowUs = this.context.environment.clock.nowUs();
    const isRepeat = nowUs < this.sinkStalledAtUs + MIN_SINK_LIFE_US;
    this.sinkStalledAtUs = nowUs;
    const finding = `the audio sink ${name} is stuck, and plays none of the sound that it holds`;
    const codec = this.player.codecOf('audio');
    const text = this.record(codec ? diagnose('stuck-sink', finding, codec) : { cause: 'stuck-sink', text: finding });
    if (isRepeat) return;
    // A sink that replaces its device says so itself.
    if (!this.player.renderer.replaceAudioDevice(text)) this.player.warn(`${text}; going on by the system clock`);
  }

  private record(stall: Stall): string {
    countStall(this.context.stats, stall);
    this.context.environment.tracer?.({ layer: 'Renderer', id: 'renderer', event: 'stall', ...stall });
    return stall.text;
  }
}
