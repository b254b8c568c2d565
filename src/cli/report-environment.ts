import type { MediaCodecList } from '../codec/list/media-codec-list.js';
import { systemClock as clock } from '../foundation/clock.js';
import { printable } from '../foundation/printable.js';
import type { CodecEnvironment } from '../omx/omx-node.js';
import { printWarning, type CommonOptions } from './command.js';
import { checkOutputFiles, checkReportFile } from './output-guards.js';
import { createTracer } from './create-tracer.js';

/**
 * For a command that runs codecs only to report on them, and so has no Terminal: its trace goes to standard error.
 * It creates the trace file, unless that would overwrite one of `inputs` or the codec list.
 */
export async function reportEnvironment(
  options: CommonOptions,
  inputs: readonly string[],
  codecList: MediaCodecList,
  onPluginFault: (message: string) => void,
): Promise<CodecEnvironment> {
  const { traceFile } = options;
  checkReportFile('--trace-file', traceFile);
  if (traceFile !== undefined) checkOutputFiles([traceFile], [...inputs, ...codecList.files]);
  const log = (line: string): void => void process.stderr.write(`${printable(line)}\n`);
  const tracer = await createTracer(options, log, printWarning);
  return { clock, master: codecList.createMaster(onPluginFault), tracer };
}
