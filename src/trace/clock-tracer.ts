import type { Clock } from '../foundation/clock.js';
import type { Tracer } from './tracer.js';

const tracers = new WeakMap<Clock, Tracer>();

/** Gives `tracer` the events of those parts of a pipeline that are handed nothing of it but its Clock. */
export function traceClock(clock: Clock, tracer: Tracer): void {
  tracers.set(clock, tracer);
}

export function tracerOf(clock: Clock): Tracer | undefined {
  return tracers.get(clock);
}
