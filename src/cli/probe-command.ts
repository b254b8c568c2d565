import { openExtractor } from '../container/open-extractor.js';
import { describeInput } from '../datasource/input-name.js';
import { openDataSource } from '../datasource/open-data-source.js';
import { systemClock as clock } from '../foundation/clock.js';
import { MediaError, toMediaError } from '../foundation/errors.js';
import { printable } from '../foundation/printable.js';
import { inspectMedia, type MediaReport } from '../player/inspect-media.js';
import type { CodecChoiceContext } from '../player/player-context.js';
import { printResult } from './command.js';
import { loadCodecList } from './load-codec-list.js';
import { checkOutputFiles, checkReportFile } from './output-choice.js';
import { checkForcedDecoder, createTracer, type CodecChoiceOptions } from './pipeline-options.js';
import { reportJson, reportText } from './probe-output.js';

export interface ProbeOptions extends CodecChoiceOptions {
  readonly json?: boolean;
}

export async function probe(input: string, options: ProbeOptions): Promise<void> {
  const log = (line: string): void => void process.stderr.write(`${printable(line)}\n`);
  const warn = (message: string): void => log(`acodec: warning: ${message}`);
  const codecList = await loadCodecList(options.codecsXml);
  checkReportFile('--trace-file', options.traceFile);
  if (options.traceFile !== undefined) checkOutputFiles([options.traceFile], [input, ...codecList.files]);
  for (const codec of options.codec ?? []) checkForcedDecoder(codec, codecList);
  const name = describeInput(input);
  const context = {
    environment: { clock, master: codecList.createMaster(warn), tracer: await createTracer(options, log, warn) },
    codecList,
    preferences: { forced: options.codec, prefer: options.prefer, softOnly: options.softOnly },
  };
  const report = await inspect(input, context, (message) => warn(`${name}: ${message}`)).catch((thrown: unknown) => {
    const { kind, message } = toMediaError(thrown);
    throw new MediaError(kind, `${name}: ${message}`);
  });
  printResult(options.json ? reportJson(report) : reportText(report));
}

async function inspect(
  input: string,
  context: CodecChoiceContext,
  warn: (message: string) => void,
): Promise<MediaReport> {
  const source = await openDataSource(input);
  try {
    const extractor = await openExtractor(source, { warn, softOnly: context.preferences.softOnly });
    return await inspectMedia(context, extractor).finally(() => extractor.close?.());
  } finally {
    await source.close();
  }
}
