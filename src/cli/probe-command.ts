import { openExtractor } from '../container/open-extractor.js';
import { describeInput } from '../datasource/input-name.js';
import { openDataSource } from '../datasource/open-data-source.js';
import { withContext } from '../foundation/errors.js';
import { inspectMedia, type MediaReport } from '../player/inspect-media.js';
import type { CodecChoiceContext } from '../player/player-context.js';
import { printResult, printWarning } from './command.js';
import { loadCodecList } from './load-codec-list.js';
import { checkForcedDecoder, type CodecChoiceOptions } from './codec-choice.js';
import { printJson } from './print-json.js';
import { reportJson, reportText } from './probe-output.js';
import { reportEnvironment } from './report-environment.js';

export interface ProbeOptions extends CodecChoiceOptions {
  readonly json?: boolean;
}

export async function probe(input: string, options: ProbeOptions): Promise<void> {
  const { codec: forced, prefer, softOnly } = options;
  const codecList = loadCodecList(options.codecsXml);
  for (const codec of forced ?? []) checkForcedDecoder(codec, codecList);
  const environment = await reportEnvironment(options, [input], codecList, printWarning);
  const context = { environment, codecList, preferences: { forced, prefer, softOnly } };
  const name = describeInput(input);
  const warn = (message: string): void => printWarning(`${name}: ${message}`);
  const report = await inspect(input, context, warn).catch((thrown: unknown) => {
    throw withContext(name, thrown);
  });
  if (options.json) printJson(reportJson(report));
  else printResult(reportText(report));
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
