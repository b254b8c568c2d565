import type { ContractReport } from '../contract/contract-report.js';
import { codecContext, codecNamed, type CodecOptions } from './codec-options.js';

export interface CheckOptions extends Pick<CodecOptions, 'codecList' | 'onWarning'> {
  /** Files with tracks for a decoder. For a type that none of them holds, ffmpeg makes one if it can. */
  readonly samples?: readonly string[];
}

/** Runs the contract tests on a component, once for each of its types. A broken rule is reported, not thrown. */
export async function checkCodec(name: string, options: CheckOptions = {}): Promise<ContractReport[]> {
  const context = await codecContext(options);
  const codec = codecNamed(context, name);
  const { checkContract } = await import('../contract/check-contract.js');
  return checkContract(context.environment, codec, options.samples ?? []);
}
