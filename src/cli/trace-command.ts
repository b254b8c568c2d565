import { createReadStream, createWriteStream, statSync } from 'node:fs';
import { basename, extname } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { cannotWrite, MediaError, withContext } from '../foundation/errors.js';
import { printable } from '../foundation/printable.js';
import { htmlReport } from '../trace/report/html-report.js';
import { MermaidReport } from '../trace/report/mermaid-report.js';
import { PerfettoReport } from '../trace/report/perfetto-report.js';
import { summaryReport } from '../trace/report/summary-report.js';
import { TimeWindow } from '../trace/report/time-window.js';
import { TraceReader } from '../trace/report/trace-reader.js';
import type { TraceReport } from '../trace/report/trace-record.js';
import { failUnlessReaderLeft, UsageError } from './command.js';
import { checkOutputFiles } from './output-guards.js';
import type { TraceCommandOptions, TraceView } from './trace-flags.js';
import { alreadyExists, writeWholeFile } from './whole-file.js';

const REPORTS: Readonly<Record<TraceView, (write: (text: string) => void, title: string) => TraceReport>> = {
  summary: summaryReport,
  mermaid: (write) => new MermaidReport(write),
  perfetto: (write) => new PerfettoReport(write),
  html: htmlReport,
};

const VIEW_BY_EXTENSION: Partial<Record<string, TraceView>> = {
  '.html': 'html',
  '.json': 'perfetto',
  '.md': 'mermaid',
};

export async function trace(input: string, options: TraceCommandOptions): Promise<void> {
  const { output, force = false, from = 0, to = Infinity } = options;
  const view = options.format ?? VIEW_BY_EXTENSION[extname(output ?? '').toLowerCase()] ?? 'summary';
  if (to <= from) throw new UsageError('--to must be later than --from');
  if (input === '-' && process.stdin.isTTY) throw new UsageError('standard input is a terminal; name a trace file');
  const text = convert(input, view, from, to);
  if (output !== undefined && output !== '-') {
    checkOutputFiles([output], [input]);
    return save(text, output, force);
  }
  if (process.stdout.isTTY && (view === 'html' || view === 'perfetto'))
    throw new UsageError(`--format ${view} is not for a terminal; add -o trace.${view === 'html' ? 'html' : 'json'}`);
  await pipeline(text, process.stdout).catch((error: unknown) => {
    if (error instanceof MediaError) throw error;
    failUnlessReaderLeft(error);
  });
}

/** The report, in pieces as the trace is read. */
async function* convert(input: string, view: TraceView, fromUs: number, toUs: number): AsyncGenerator<string> {
  const name = input === '-' ? 'standard input' : input;
  const pieces: string[] = [];
  const report = REPORTS[view]((piece) => pieces.push(piece), printable(basename(name)));
  const reader = new TraceReader(new TimeWindow(report, fromUs, toUs));
  const source: Readable = input === '-' ? process.stdin : createReadStream(input);
  try {
    for await (const chunk of source.setEncoding('utf8')) {
      reader.push(chunk as string);
      if (pieces.length > 0) yield pieces.splice(0).join('');
    }
    reader.end();
  } catch (error) {
    throw withContext(name, error, 'io');
  }
  yield pieces.join('');
}

/** A device or a pipe is written as it is. */
async function save(text: AsyncIterable<string>, output: string, force: boolean): Promise<void> {
  try {
    const existing = statSync(output, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) return await pipeline(text, createWriteStream(output));
    if (existing && !force) throw alreadyExists(output);
    await writeWholeFile(output, force, (path) => pipeline(text, createWriteStream(path, { flags: 'wx' })));
  } catch (error) {
    // A MediaError already names what failed.
    throw error instanceof MediaError ? error : cannotWrite(output, error);
  }
}
