import { BoundedMap } from './bounded-map.js';
import type { RecordOf, TraceRecord } from './trace-record.js';

/** More than any component holds back, even with a pipe full of small packets. */
const MAX_WAITING_INPUTS = 8192;
/** An input this far before the one that has just come out will not come out itself. */
const REORDER_DEPTH = 32;
const MAX_LIVE_CODECS = 600;
const MAX_BUFFERS = 1024;

/** The way of one output through its component. */
export interface Latency {
  readonly timeUs: number;
  /** From when the component got the input. */
  readonly totalUs: number;
  /** From when it also had the buffer to fill, which leaves out the wait for a client that is far enough ahead. */
  readonly unblockedUs: number;
}

interface InFlight {
  readonly inputs: { readonly timeUs: number; readonly atUs: number }[];
  readonly outputsGivenAtUs: Map<number, number>;
}

/** Pairs each output of a component with the input that it came from, by media time. */
export class LatencyMeter {
  private readonly codecs = new BoundedMap<string, InFlight>(MAX_LIVE_CODECS);

  /** Gives a latency for the record with which an output leaves its component. */
  add(record: TraceRecord): Latency | undefined {
    if (record.event === 'state' && record.layer === 'ACodec') {
      if (record.to === 'Flushing' || record.to === 'ExecutingToIdle' || record.to === 'Uninitialized')
        this.codecs.delete(record.id);
    }
    if (record.event !== 'buffer' || record.from === record.to) return undefined;
    const { id, port, buffer, from, to, atUs, timeUs } = record;
    if (to === 'COMPONENT') this.noteArrival(record);
    const codec = from === 'COMPONENT' && port === 'output' ? this.codecs.get(id) : undefined;
    if (!codec) return undefined;
    const givenAtUs = codec.outputsGivenAtUs.get(buffer) ?? 0;
    codec.outputsGivenAtUs.delete(buffer);
    if (timeUs === undefined) return undefined;
    const index = indexOfSource(codec.inputs, timeUs);
    const input = codec.inputs[index];
    if (!input) return undefined;
    if (index > 2 * REORDER_DEPTH) codec.inputs.splice(0, index - REORDER_DEPTH);
    return { timeUs, totalUs: atUs - input.atUs, unblockedUs: atUs - Math.max(input.atUs, givenAtUs) };
  }

  private noteArrival({ id, port, buffer, atUs, timeUs }: RecordOf<'buffer'>): void {
    const codec = this.codecs.obtain(id, () => ({ inputs: [], outputsGivenAtUs: new Map() }));
    if (!codec) return;
    if (port === 'output' && codec.outputsGivenAtUs.size < MAX_BUFFERS) codec.outputsGivenAtUs.set(buffer, atUs);
    if (port === 'input' && timeUs !== undefined && codec.inputs.push({ timeUs, atUs }) > MAX_WAITING_INPUTS)
      codec.inputs.splice(0, MAX_WAITING_INPUTS / 8);
  }
}

/** The latest input of that time. Sound is cut into other blocks than it came in, so failing that, the nearest before. */
function indexOfSource(inputs: InFlight['inputs'], timeUs: number): number {
  let nearest = -1;
  let nearestUs = -Infinity;
  for (let index = inputs.length - 1; index >= 0 && nearestUs !== timeUs; index--) {
    const inputUs = inputs[index]!.timeUs;
    if (inputUs <= timeUs && inputUs > nearestUs) [nearest, nearestUs] = [index, inputUs];
  }
  return nearest;
}
