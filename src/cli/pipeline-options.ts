import { systemClock as clock } from '../foundation/clock.js';
import { fileTracer, readableTracer } from '../trace/trace-outputs.js';
import type { Tracer } from '../trace/tracer.js';
import type { CommonOptions } from './command.js';

/** The flags that steer the choice of components. */
export interface CodecChoiceOptions extends CommonOptions {
  readonly codec?: readonly string[];
  readonly prefer?: 'soft' | 'ffmpeg';
  readonly softOnly?: boolean;
}

export async function createTracer(
  { trace, traceFile }: CommonOptions,
  log: (line: string) => void,
  warn: (message: string) => void,
): Promise<Tracer | undefined> {
  const toScreen = trace ? readableTracer(clock, log) : undefined;
  if (traceFile === undefined) return toScreen;
  const toFile = await fileTracer(clock, traceFile, warn);
  return (event) => {
    toFile(event);
    toScreen?.(event);
  };
}
