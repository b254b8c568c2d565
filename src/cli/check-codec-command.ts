import type { MediaCodecInfo, MediaCodecList } from '../codec/list/media-codec-list.js';
import { checkContract } from '../contract/check-contract.js';
import type { ContractReport } from '../contract/contract-report.js';
import { printable } from '../foundation/printable.js';
import { notAComponent } from './codec-choice.js';
import { ExitCode, printResult, UsageError, type CommonOptions } from './command.js';
import { loadCodecList } from './load-codec-list.js';
import { printJson } from './print-json.js';
import { reportEnvironment } from './report-environment.js';

export interface CheckCodecOptions extends CommonOptions {
  readonly sample?: readonly string[];
  readonly json?: boolean;
}

/** Exits with 0 only if a component passed and none failed. */
export async function checkCodec(names: readonly string[], options: CheckCodecOptions): Promise<void> {
  const { sample: samples = [], json } = options;
  const list = loadCodecList(options.codecsXml);
  const codecs = chooseCodecs(list, names);
  // The report holds every fault of a plugin, so it needs no warning.
  const environment = await reportEnvironment(options, samples, list, () => undefined);
  const reports: ContractReport[] = [];
  for (const codec of codecs) {
    for (const report of await checkContract(environment, codec, samples)) {
      reports.push(report);
      if (!json) printResult(reportLines(report).map(printable).join('\n'));
    }
  }
  if (json) printJson(reports);
  const outcomes = reports.map(({ outcome }) => outcome);
  if (outcomes.includes('failed') || !outcomes.includes('passed')) process.exitCode = ExitCode.FAILED;
}

function chooseCodecs(list: MediaCodecList, names: readonly string[]): readonly MediaCodecInfo[] {
  if (names.length === 0) {
    const theirs = list.codecs.filter(({ modulePath }) => modulePath !== undefined);
    if (theirs.length === 0) throw new UsageError(`${list.path} names no plugin; name the components to check`);
    return theirs;
  }
  return names.map((name) => {
    const codec = list.find(name);
    if (codec) return codec;
    throw new UsageError(notAComponent(name, list.codecs));
  });
}

function reportLines({ name, type, outcome, passed, reason }: ContractReport): string[] {
  const last = reason === undefined ? [] : [`  ${outcome === 'failed' ? 'FAIL' : 'skip'}  ${reason}`];
  return [`${name} (${type})`, ...passed.map((title) => `  ok    ${title}`), ...last];
}
