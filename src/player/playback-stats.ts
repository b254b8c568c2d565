import type { CodecSnapshot } from '../codec/acodec/codec-snapshot.js';
import type { Stall } from '../codec/acodec/stall.js';
import type { MediaCodecState } from '../codec/media-codec-states.js';
import type { DecodedFormat } from '../media/decoded-format.js';
import type { MediaFormat } from '../media/media-format.js';

/** How a track is being decoded just now. */
export interface TrackFigures {
  readonly format: MediaFormat;
  readonly outputFormat: DecodedFormat | undefined;
  readonly component: string;
  readonly backend: string;
  /** Over the last few seconds. */
  readonly bitsPerSecond: number | undefined;
  /** What has been read, and waits for the decoder. */
  readonly queued: { readonly packets: number; readonly spanUs: number };
  readonly mediaCodecState: MediaCodecState;
  readonly codec: CodecSnapshot;
}

export interface SinkFigures {
  readonly name: string;
  /** When `stuck`, it has sound and plays none. */
  readonly state: 'idle' | 'paused' | 'playing' | 'draining' | 'stuck';
  /** Media time that has been written and not heard. */
  readonly queuedUs: number;
}

export interface RendererFigures {
  readonly state: 'standing by' | 'prerolling' | 'paused' | 'buffering' | 'running' | 'completed';
  /** Decoded, and waiting for their time or for room in the sink. */
  readonly queuedFrames: number;
  readonly queuedSoundBuffers: number;
  readonly sink: SinkFigures | undefined;
  readonly clockUs: number | undefined;
  readonly clockFollows: 'sound' | 'system';
  readonly speed: number;
}

export interface LiveFigures {
  readonly container: string;
  readonly source: 'idle' | 'reading' | 'waiting' | 'ended';
  readonly renderer: RendererFigures;
  readonly tracks: readonly TrackFigures[];
  /** How long after its time the latest picture had been shown. With sound playing, that is the error in sync. */
  readonly pictureLagUs: number | undefined;
}

/** Counts since the player was made. */
export interface PlaybackStats {
  framesRendered: number;
  /** Late for the screen, passed over by a slow Surface, or not decoded in order to catch up. */
  framesDropped: number;
  audioUnderruns: number;
  /** Damaged ones, by the components that count them. A component's are added when it is released. */
  packetsConcealed: number;
  stalls: number;
  lastStall?: Stall;
  /** How often playback has gone on after a component or the audio device was lost. */
  recoveries: number;
  /** Each component that was used, and what it ran on. */
  readonly backends: Map<string, string>;
}

export function emptyStats(): PlaybackStats {
  return {
    framesRendered: 0,
    framesDropped: 0,
    audioUnderruns: 0,
    packetsConcealed: 0,
    stalls: 0,
    recoveries: 0,
    backends: new Map(),
  };
}

export function countStall(stats: PlaybackStats, stall: Stall): void {
  stats.stalls++;
  stats.lastStall = stall;
}
