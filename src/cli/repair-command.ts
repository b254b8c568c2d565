import { lstat, open, stat } from 'node:fs/promises';
import { extname } from 'node:path';
import { RecordingFile } from '../container/recording-file.js';
import { planRepair } from '../container/repair-formats.js';
import type { RepairPlan, RepairReport } from '../container/repair-plan.js';
import { FileSource } from '../datasource/file-source.js';
import { SourceReader } from '../datasource/source-reader.js';
import { MediaError, toMediaError, withContext } from '../foundation/errors.js';
import { printable } from '../foundation/printable.js';
import { US_PER_MS } from '../foundation/time.js';
import { printResult, UsageError, type CommonOptions } from './command.js';
import { isSameFile } from './output-guards.js';
import { formatTime } from './time-text.js';
import { alreadyExists, writeWholeFile } from './whole-file.js';

/** Extensions that name one container. */
const FAMILIES = [['.mp4', '.m4a', '.m4v', '.mov', '.3gp'], ['.mkv', '.mka', '.webm'], ['.wav'], ['.flac']];

export interface RepairOptions extends CommonOptions {
  readonly output?: string;
  readonly force?: boolean;
}

export async function repair(input: string, options: RepairOptions): Promise<void> {
  const extension = extname(input);
  const output = options.output ?? `${input.slice(0, input.length - extension.length)}.repaired${extension}`;
  const [from, to] = [input, output].map((path) => FAMILIES.find((names) => names.includes(extensionOf(path))));
  if (from && to && from !== to) throw new UsageError(`repair keeps the container; end ${output} in ${extension}`);
  const blameInput = (error: unknown): never => fail(`cannot repair ${input}`, error);
  const source = await FileSource.open(input).catch(blameInput);
  try {
    const plan = await planRepair(new SourceReader(source), source.sizeBytes).catch(blameInput);
    if (!plan) return say(`${input} needs no repair; nothing was written.`);
    await checkOutput(input, output, options.force);
    const report = await writeCopy(plan, output, options.force).catch((error: unknown) =>
      toMediaError(error, 'io').kind === 'io' ? fail(`cannot copy ${input} to ${output}`, error) : blameInput(error),
    );
    say(`Wrote ${output}: ${describe(report)}.`);
    say(`${report.hasLoss ? 'What was cut short or damaged is left out. ' : ''}${input} is unchanged.`);
  } finally {
    await source.close();
  }
}

const extensionOf = (path: string): string => extname(path).toLowerCase();

async function checkOutput(input: string, output: string, force = false): Promise<void> {
  const existing = await lstat(output).catch(() => undefined);
  if (!existing) return;
  if (isSameFile(input, output)) {
    throw new UsageError(`${output} is the recording itself, which repair never replaces; name another file with -o`);
  }
  if (!(await stat(output).catch(() => existing)).isFile())
    throw new MediaError('io', `${output} is not a regular file; name another with -o`);
  if (!force) throw alreadyExists(output);
}

/** Closing the file brings it to the disk, before it gets its name. */
function writeCopy(plan: RepairPlan, output: string, force = false): Promise<RepairReport> {
  return writeWholeFile(output, force, async (path) => {
    const file = new RecordingFile(await open(path, 'wx'));
    return plan(file, extensionOf(output)).finally(() => file.close());
  });
}

function describe({ durationUs, tracks }: RepairReport): string {
  const time = formatTime(Math.round(durationUs / US_PER_MS) * US_PER_MS, 'exact');
  const contents = tracks.map(({ kind, packetCount }) => {
    const unit = kind === 'video' ? 'frame' : 'packet';
    return packetCount === undefined ? kind : `${kind} (${packetCount} ${unit}${packetCount === 1 ? '' : 's'})`;
  });
  return `${time} of ${contents.join(' and ')}`;
}

function fail(context: string, error: unknown): never {
  throw withContext(context, error, 'io');
}

function say(line: string): void {
  printResult(printable(line));
}
