import { systemClock as clock } from '../foundation/clock.js';
import { fileTracer } from '../trace/file-tracer.js';
import { readableTracer } from '../trace/readable-tracer.js';
import { traceMessages } from '../trace/trace-messages.js';
import type { Tracer } from '../trace/tracer.js';
import type { CommonOptions } from './command.js';

/** Undefined where no flag asks for a trace. */
export async function createTracer(
  options: CommonOptions,
  log: (line: string) => void,
  warn: (message: string) => void,
): Promise<Tracer | undefined> {
  const { trace, traceFile, traceLayers: layers, traceBuffers: buffers } = options;
  const startUs = clock.nowUs();
  const elapsedUs = (): number => clock.nowUs() - startUs;
  const toScreen = trace ? readableTracer(elapsedUs, { layers, buffers }, log) : undefined;
  const toFile = traceFile === undefined ? undefined : await fileTracer(elapsedUs, traceFile, warn);
  const toBoth: Tracer = (event) => {
    toFile?.(event);
    toScreen?.(event);
  };
  const tracer = toFile && toScreen ? toBoth : (toFile ?? toScreen);
  if (!tracer) return undefined;
  if (options.traceMessages) traceMessages(tracer);
  return tracer;
}
