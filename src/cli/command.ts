import type { TraceLayer } from '../trace/tracer.js';

export const ExitCode = { DONE: 0, FAILED: 1, USAGE: 2, INTERRUPTED: 130 } as const;

/** A mistake on the command line. */
export class UsageError extends Error {}

/** The flags that every command takes, and those that shape the trace of a pipeline. */
export interface CommonOptions {
  readonly trace?: boolean;
  readonly traceFile?: string;
  readonly traceLayers?: readonly TraceLayer[];
  readonly traceBuffers?: boolean;
  readonly traceMessages?: boolean;
  readonly codecsXml?: string;
}

/** Writes a command's result and a line end. A reader that leaves early, such as `head`, is no failure. */
export function printResult(text: string): void {
  process.stdout.on('error', () => undefined).write(`${text}\n`);
}

/** Collects the values of a flag that may be repeated. */
export function appendValue(value: string, values: readonly string[] = []): readonly string[] {
  return [...values, value];
}
