import { formatCount, ownerNames } from '../page/format.js';
import type { Table } from '../page/page-data.js';
import { BoundedMap } from './bounded-map.js';
import { Distribution, spread } from './distribution.js';
import { LatencyMeter } from './latency-meter.js';
import { RowLayout, type Span } from './rows.js';
import { componentOf, isCodecLayer, roleOf, type TraceRecord } from './trace-record.js';

const MAX_COMPONENTS = 200;

class Figures {
  backend = '';
  instances = 0;
  inputs = 0;
  outputs = 0;
  readonly total = new Distribution();
  readonly unblocked = new Distribution();
  /** Buffer time by owner, in the order of `ownerNames`. */
  readonly heldUs = { input: ownerNames().map(() => 0), output: ownerNames().map(() => 0) };
}

/** What went through each component, how long that took, and who held its buffers. Its instances are added up. */
export class ComponentFigures {
  private readonly components = new BoundedMap<string, Figures>(MAX_COMPONENTS);
  private readonly latency = new LatencyMeter();
  private readonly rows = new RowLayout((span) => this.addSpan(span));
  private readonly owners = ownerNames();

  add(record: TraceRecord): void {
    if (!isCodecLayer(record.layer) || record.event === 'message') return;
    const figures = this.components.obtain(componentOf(record.id), () => new Figures());
    if (!figures) return;
    this.rows.add(record);
    const latency = this.latency.add(record);
    if (latency) {
      figures.total.add(latency.totalUs);
      figures.unblocked.add(latency.unblockedUs);
    }
    if (record.event === 'buffer' && record.timeUs !== undefined && record.from === 'US') {
      if (record.port === 'input' && record.to === 'COMPONENT') figures.inputs++;
      if (record.to === 'DOWNSTREAM') figures.outputs++;
    } else if (record.event === 'state' && record.layer === 'MediaCodec') {
      if (record.to === 'INITIALIZING' || record.from === record.to) figures.instances++;
    } else {
      figures.backend = roleOf(record)?.backend ?? figures.backend;
    }
  }

  tables(endUs: number): Table[] {
    this.rows.finish(endUs);
    const all = [...this.components];
    return [
      {
        title: 'Components',
        heads: ['Component', 'Runs on', 'Instances', 'In', 'Out'],
        textColumns: 2,
        rows: all.map(([name, { backend, instances, inputs, outputs }]) => [
          name,
          backend,
          ...[instances, inputs, outputs].map(formatCount),
        ]),
      },
      {
        title: 'Latency to each output',
        heads: ['Component', 'From', 'Median', '95%', 'Worst'],
        textColumns: 2,
        rows: all
          .filter(([, { total }]) => total.count > 0)
          .flatMap(([name, { total, unblocked }]) => [
            [name, 'its input', ...spread(total)],
            ['', 'input and a free buffer', ...spread(unblocked)],
          ]),
      },
      {
        title: 'Who held the buffers',
        heads: ['Component', 'Port', ...this.owners],
        textColumns: 2,
        rows: all
          .filter(([, { heldUs }]) => [...heldUs.input, ...heldUs.output].some(Boolean))
          .flatMap(([name, { heldUs }]) => [
            [name, 'input', ...shares(heldUs.input)],
            ['', 'output', ...shares(heldUs.output)],
          ]),
      },
    ];
  }

  private addSpan({ row: { kind, group }, value, startUs, endUs }: Span): void {
    if (kind !== 'input' && kind !== 'output') return;
    const owner = this.owners.indexOf(value);
    if (owner >= 0) this.components.get(group.name)!.heldUs[kind][owner]! += endUs - startUs;
  }
}

function shares(amounts: readonly number[]): string[] {
  const total = amounts.reduce((sum, amount) => sum + amount, 0);
  return amounts.map((amount) => (amount === 0 ? '-' : `${((100 * amount) / total).toFixed(1)}%`));
}
