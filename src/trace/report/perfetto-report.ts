import { US_PER_MS } from '../../foundation/time.js';
import { RowLayout, type Group, type Row, type Span } from './rows.js';
import type { TraceFacts, TraceRecord, TraceReport } from './trace-record.js';

const KIND_ORDER = ['state', 'input', 'output', 'message'];
/** Thread ids below this are the groups' own, which hold their notes. */
const FIRST_ROW_THREAD = 10_000;

/** Chrome's trace event JSON, written as it is read. A group of rows is a process, and a row a thread. */
export class PerfettoReport implements TraceReport {
  private readonly layout = new RowLayout((span) => this.addSpan(span));
  private readonly named = new Set<Group | Row>();
  private readonly rowsOnPort = new Map<string, number>();
  private separator = '{"displayTimeUnit":"ms","traceEvents":[\n';

  constructor(private readonly write: (text: string) => void) {}

  add(record: TraceRecord): void {
    this.layout.add(record);
    switch (record.event) {
      case 'note':
        return this.instant(record, record.text, { layer: record.layer, id: record.id });
      case 'stall':
        return this.instant(record, `Stall: ${record.cause}`, { id: record.id, text: record.text }, 'g');
      case 'frame':
        if (record.lateUs !== undefined) this.counter(record, 'Frame lateness', { ms: record.lateUs / US_PER_MS });
        if (record.outcome === 'shown') return;
        return this.instant(record, `Frame dropped: ${record.outcome}`, { timeUs: record.timeUs });
      case 'clock':
        if (record.stepUs !== undefined) this.counter(record, 'Clock correction', { ms: record.stepUs / US_PER_MS });
        return this.counter(record, 'Clock', { rate: record.rate });
      default:
    }
  }

  finish({ endUs, isCutShort }: TraceFacts): void {
    this.layout.finish(endUs);
    this.emit({
      ph: 'i',
      s: 'g',
      name: isCutShort ? 'Trace cut short' : 'End of the trace',
      ts: endUs,
      pid: 1,
      tid: 1,
    });
    this.write('\n]}\n');
  }

  private addSpan({ row, startUs, endUs, value, buffer, detailUs }: Span): void {
    const pid = this.processOf(row.group);
    const tid = FIRST_ROW_THREAD + row.index;
    if (!this.named.has(row)) {
      this.named.add(row);
      this.describe('thread', pid, tid, row.label || this.bufferLabel(row), KIND_ORDER.indexOf(row.kind) * tid + tid);
    }
    const args = row.kind === 'message' ? { waitUs: detailUs } : { buffer, timeUs: detailUs };
    this.emit({ ph: 'X', cat: row.kind, name: value, ts: startUs, dur: endUs - startUs, pid, tid, args });
  }

  private bufferLabel({ group, kind }: Row): string {
    const key = `${group.index} ${kind}`;
    const place = (this.rowsOnPort.get(key) ?? 0) + 1;
    this.rowsOnPort.set(key, place);
    return `${kind} ${place}`;
  }

  private instant(record: TraceRecord, name: string, args: object, scope = 't'): void {
    const pid = this.processOf(this.layout.groupOf(record));
    this.emit({ ph: 'i', s: scope, cat: record.event, name, ts: record.atUs, pid, tid: pid, args });
  }

  private counter(record: TraceRecord, name: string, args: object): void {
    this.emit({ ph: 'C', name, ts: record.atUs, pid: this.processOf(this.layout.groupOf(record)), args });
  }

  private processOf(group: Group): number {
    const pid = group.index + 1;
    if (!this.named.has(group)) {
      this.named.add(group);
      this.describe('process', pid, pid, group.title, pid);
      this.describe('thread', pid, pid, 'Notes', 0);
    }
    return pid;
  }

  private describe(what: 'process' | 'thread', pid: number, tid: number, name: string, order: number): void {
    this.emit({ ph: 'M', name: `${what}_name`, pid, tid, args: { name } });
    this.emit({ ph: 'M', name: `${what}_sort_index`, pid, tid, args: { sort_index: order } });
  }

  private emit(event: object): void {
    this.write(this.separator + JSON.stringify(event));
    this.separator = ',\n';
  }
}
