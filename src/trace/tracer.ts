import { StateMachine, type Transitions } from '../foundation/state-machine.js';

export const TRACE_FORMAT = 'acodec-trace';
/** Raised whenever a reader of older trace files would misread a newer one. New events and keys do not raise it. */
export const TRACE_FORMAT_VERSION = 1;

export const TRACE_LAYERS = [
  'MediaPlayer',
  'NuPlayer',
  'Renderer',
  'MediaCodec',
  'ACodec',
  'OMX',
  'Recorder',
  'Capture',
  'CodecSource',
  'Writer',
] as const;

export type TraceLayer = (typeof TRACE_LAYERS)[number];

/** Notes with this id tell of a failure in mid-play, or of how playback goes on after it. */
export const RECOVERY_ID = 'recovery';

/** What a Capture note says for each frame that is lost, and what a summary counts. */
export const DROPPED_FRAME_NOTE = 'dropped the frame';

/** `late`: the Renderer dropped it. `skipped`: the Surface passed it over for a newer one. */
export type FrameFate = 'shown' | 'late' | 'skipped';

/** Which object an event is about. The layers of one codec share their `id`. */
export interface TraceOrigin {
  readonly layer: TraceLayer;
  readonly id: string;
}

export type TraceEvent = TraceOrigin &
  (
    | { readonly event: 'state'; readonly from: string; readonly to: string }
    /** A decision or a finding, in words. */
    | { readonly event: 'note'; readonly text: string }
    /** A watchdog found that nothing moves. `text` is the whole diagnosis on one line. */
    | { readonly event: 'stall'; readonly cause: string; readonly text: string }
    /** A buffer changed owner. `timeUs` is its media time, when it holds data. */
    | {
        readonly event: 'buffer';
        readonly port: 'input' | 'output';
        readonly buffer: number;
        readonly from: string;
        readonly to: string;
        readonly timeUs?: number;
      }
    | {
        readonly event: 'frame';
        readonly outcome: FrameFate;
        readonly timeUs: number;
        /** How long after its time this was, in real time. Absent for a frame that waited for no clock. */
        readonly lateUs?: number;
        /** All drops so far, with the frames that were not even decoded. */
        readonly dropped: number;
      }
    /** The MediaClock took a new anchor or rate, and reads `timeUs`. `stepUs` is how far a correction moved it. */
    | { readonly event: 'clock'; readonly timeUs: number; readonly rate: number; readonly stepUs?: number }
    /** A looper message has been handled. It began `waitUs` after it was due. */
    | { readonly event: 'message'; readonly what: string; readonly waitUs: number; readonly runUs: number }
  );

/** Receives events as they happen. Where tracing is off there is no Tracer, and no event is built. */
export type Tracer = (event: TraceEvent) => void;

/** A state machine that reports each change. */
export function tracedStateMachine<State extends string>(
  tracer: Tracer | undefined,
  origin: TraceOrigin,
  transitions: Transitions<State>,
  initial: State,
): StateMachine<State> {
  return new StateMachine(origin.layer, transitions, initial, (from, to) => {
    tracer?.({ ...origin, event: 'state', from, to });
  });
}
