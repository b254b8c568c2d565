import { setTimeout as sleep } from 'node:timers/promises';
import { BufferFlag } from '../omx/omx-component.js';
import { checkOutput, checkSameOutput } from './output-checks.js';
import { ReportedError, type Output, type StrictClient } from './strict-client.js';
import type { Packet, TestStream } from './test-stream.js';

const END: Packet = { data: new Uint8Array(0), timeUs: 0, flags: BufferFlag.END_OF_STREAM };
/** How long a destroyed component is listened to. */
const AFTERMATH_MS = 50;

/** `check` rejects with how the rule was broken. */
export interface Rule {
  readonly title: string;
  check(): Promise<void>;
}

/** The contract of OMXComponent, as rules to check in order on one allocated component. */
export function contractRules(client: StrictClient, stream: TestStream): Rule[] {
  const { packets } = stream;
  const whole = [...packets, END];
  const half = packets.slice(0, Math.ceil(packets.length / 2));
  let firstRun: readonly Output[] = [];
  const runAgain = async (input = whole, isGrudging = false): Promise<void> => {
    await client.feed(input, isGrudging);
    checkSameOutput(firstRun, client.outputs);
  };
  const rules: Record<string, (() => Promise<void>) | false> = {
    'goes from Loaded to Executing': () => client.start(),
    'turns a whole stream into announced, well-timed output': async () => {
      await client.feed(whole);
      checkOutput(stream, (firstRun = client.outputs));
    },
    'takes input again after the end and a flush, with data in the last buffer and one output buffer at a time':
      async () => {
        await client.flush();
        const last = packets.at(-1)!;
        await runAgain([...packets.slice(0, -1), { ...last, flags: last.flags | END.flags }], true);
      },
    'gives every buffer back and forgets the stream at a flush in mid-stream': async () => {
      await client.flush();
      await client.feed(half);
      await client.flush();
      await runAgain();
    },
    'ends an empty stream': async () => {
      await client.flush();
      await client.feed([END]);
    },
    'stops in mid-stream, and works as before when configured again': async () => {
      await client.flush();
      await client.feed(half);
      await client.stop();
      await client.start();
      await runAgain();
    },
    'gets past damaged input or reports it, and still obeys commands':
      stream.direction === 'decoder' &&
      (async () => {
        await client.flush();
        await client.feed([...packets.map(damage), END]).catch((error: unknown) => {
          if (!(error instanceof ReportedError)) throw error;
        });
        await client.flush();
      }),
    'falls silent when destroyed in mid-stream': async () => {
      await client.stop();
      await client.start();
      await client.feed(half);
      await client.destroy();
      await sleep(AFTERMATH_MS);
    },
  };
  return Object.entries(rules).flatMap(([title, check]) => (check ? [{ title, check }] : []));
}

/** Of every four packets, cuts one short and scrambles another. */
function damage(packet: Packet, index: number): Packet {
  const { data } = packet;
  if (index % 4 === 1) return { ...packet, data: data.subarray(0, Math.ceil(data.length / 3)) };
  if (index % 4 === 3) return { ...packet, data: Uint8Array.from(data, (byte, at) => byte ^ (at * 37 + index)) };
  return packet;
}
