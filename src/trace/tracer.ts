import { StateMachine, type Transitions } from '../foundation/state-machine.js';

export type TraceLayer =
  | 'MediaPlayer'
  | 'NuPlayer'
  | 'Renderer'
  | 'MediaCodec'
  | 'ACodec'
  | 'OMX'
  | 'Recorder'
  | 'Capture'
  | 'CodecSource'
  | 'Writer';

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
