import { writeSync } from 'node:fs';
import { cannotWriteStdout, systemErrorCode } from '../foundation/errors.js';
import { printable } from '../foundation/printable.js';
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

/** Once it has been used, or results would overtake each other. A Windows console takes UTF-8 in no other way. */
let usesStream = process.platform === 'win32';

/** Writes a command's result, or a part of it, and a line end. A failure to write ends the command a moment later. */
export function printResult(text: string): void {
  const bytes = Buffer.from(`${text}\n`);
  const rest = bytes.subarray(usesStream ? 0 : writeAtOnce(bytes));
  if (rest.length === 0) return;
  usesStream = true;
  process.stdout.off('error', failUnlessReaderLeft).on('error', failUnlessReaderLeft).write(rest);
}

/** For an error of standard output. A reader that leaves early, such as `head`, is no failure. */
export function failUnlessReaderLeft(error: unknown): void {
  if (systemErrorCode(error) !== 'EPIPE') throw cannotWriteStdout(error);
}

/** Gives how much was taken. Setting up process.stdout would be a tenth of what `list-codecs` adds to Node's start. */
function writeAtOnce(bytes: Uint8Array): number {
  try {
    return writeSync(1, bytes);
  } catch {
    return 0;
  }
}

export const warningLine = (message: string): string => `acodec: warning: ${message}`;

/** For when no Terminal is open. */
export function printWarning(message: string): void {
  process.stderr.write(`${printable(warningLine(message))}\n`);
}

/** Collects the values of a flag that may be repeated. */
export function appendValue(value: string, values: readonly string[] = []): readonly string[] {
  return [...values, value];
}
