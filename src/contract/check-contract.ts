import { componentFor } from '../codec/list/android-names.js';
import { capabilitiesFor, type MediaCodecInfo } from '../codec/list/media-codec-list.js';
import { describeError } from '../foundation/errors.js';
import type { CodecEnvironment } from '../omx/omx-node.js';
import { codedStream } from './coded-streams.js';
import type { ContractReport } from './contract-report.js';
import { contractRules } from './contract-rules.js';
import { rawStream } from './raw-streams.js';
import { StrictClient } from './strict-client.js';
import type { TestStream } from './test-stream.js';

type Verdict = Omit<ContractReport, 'name' | 'type'>;

/** Tests a codec of the list with each of its types. It rejects only for a sample that cannot be read. */
export async function checkContract(
  environment: CodecEnvironment,
  codec: MediaCodecInfo,
  samples: readonly string[],
): Promise<ContractReport[]> {
  const reports: ContractReport[] = [];
  for (const type of codec.types)
    reports.push({ name: codec.name, type, ...(await checkType(environment, codec, type, samples)) });
  return reports;
}

async function checkType(
  environment: CodecEnvironment,
  codec: MediaCodecInfo,
  type: string,
  samples: readonly string[],
): Promise<Verdict> {
  const name = componentFor(codec.name);
  const skipped = (reason: string): Verdict => ({ outcome: 'skipped', passed: [], reason });
  try {
    const status = await (await environment.master.pluginFor(name)).statusOf(name);
    if (!status.available) return skipped(status.reason);
  } catch (error) {
    return { outcome: 'failed', passed: [], reason: describeError(error) };
  }
  const stream = codec.encoder ? rawStream(type, capabilitiesFor(codec, type)) : await codedStream(type, samples);
  if (stream) return checkRules(environment, name, stream);
  return skipped(
    codec.encoder ? 'its limits admit no usual format' : 'ffmpeg cannot make this type here; give a sample',
  );
}

async function checkRules(environment: CodecEnvironment, name: string, stream: TestStream): Promise<Verdict> {
  const client = new StrictClient(stream);
  const creation = { title: 'can be created', check: () => client.allocate(environment, name) };
  const passed: string[] = [];
  for (const rule of [creation, ...contractRules(client, stream)]) {
    try {
      await rule.check();
      client.requireNoBreach();
    } catch (error) {
      if (rule !== creation) await client.destroy().catch(() => undefined);
      return { outcome: 'failed', passed, reason: `${rule.title}: ${describeError(error)}` };
    }
    passed.push(rule.title);
  }
  return { outcome: 'passed', passed };
}
