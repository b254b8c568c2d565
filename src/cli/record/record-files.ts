import { extname, resolve } from 'node:path';
import type { WriterFormat } from '../../container/media-writer.js';
import { replayedFile } from '../../recorder/capture/capture-devices.js';
import { OutputFiles } from '../../recorder/output-files.js';
import { checkOutputFiles, checkReportFile, isSameFile } from '../output-guards.js';
import type { RecordOptions } from './record-flags.js';

/** Names the files of a take. Throws a UsageError if anything that the command writes would cost a file that it reads. */
export function recordingFiles(
  options: RecordOptions,
  { format, extension }: { readonly format: WriterFormat; readonly extension: string },
  codecListFiles: readonly string[],
): OutputFiles {
  const { camera, mic, stats, traceFile, output, force = false } = options;
  // Absolute, so that a name such as - is taken for the file that it is.
  const inputs = [camera, mic].flatMap((choice) => replayedFile(choice) ?? []).map((path) => resolve(path));
  const outputs = [output, stats, traceFile].flatMap((path) => path ?? []);
  checkReportFile('--stats', stats);
  checkReportFile('--trace-file', traceFile);
  checkOutputFiles(outputs, [...inputs, ...codecListFiles]);
  return new OutputFiles({
    format,
    pathOf: namer(output ?? datedName(new Date()) + extension, options),
    mayReplace: (path) => force && !inputs.some((input) => isSameFile(input, path)),
    skipsTakenStart: output === undefined,
  });
}

/** `take.mp4` is split into `take-001.mp4` and on. */
function namer(path: string, { splitTime, splitSize }: RecordOptions): (number: number) => string {
  const extension = extname(path);
  const stem = path.slice(0, -extension.length);
  if (splitTime ?? splitSize) return (number) => `${stem}-${String(number).padStart(3, '0')}${extension}`;
  return (number) => (number === 1 ? path : `${stem}-${number}${extension}`);
}

/** `acodec-2025-01-31-142500`, in local time. */
function datedName(now: Date): string {
  const pad = (...parts: number[]): string[] => parts.map((part) => String(part).padStart(2, '0'));
  const time = pad(now.getHours(), now.getMinutes(), now.getSeconds()).join('');
  return ['acodec', ...pad(now.getFullYear(), now.getMonth() + 1, now.getDate()), time].join('-');
}
