import { formatCount, formatMoment } from '../page/format.js';
import type { GroupData, PointKind, Points, RowData, Timeline } from '../page/page-data.js';
import { LatencyMeter } from './latency-meter.js';
import { MAX_ROWS, RowLayout, type Group, type Row, type Span } from './rows.js';
import type { RecordOf, TraceFacts, TraceRecord } from './trace-record.js';

/** About two hours of video with sound. */
const MAX_EVENTS = 4_000_000;
const MAX_NAMES = 1000;
const MAX_MARKS = { note: 5000, stall: 1000 };

const noPoints = (): Points => ({ stepsUs: [], valuesUs: [], timesUs: [], kinds: [] });

/** Gathers what the page draws, as columns of numbers, which compress well and cost the page little to hold. */
export class TimelineBuilder {
  private readonly layout = new RowLayout((span) => this.addSpan(span));
  private readonly latency = new LatencyMeter();
  private readonly groups = new Map<Group, GroupData>();
  private readonly rows = new Map<Row, RowData>();
  /** The time that the steps of a row or a plot add up to so far. */
  private readonly reachedUs = new Map<RowData | Points, number>();
  private readonly names = new Map<string, number>([['', 0]]);
  private readonly sync = noPoints();
  private readonly marks = { note: 0, stall: 0 };
  private events = 0;
  private fullAtUs: number | undefined;

  add(record: TraceRecord): void {
    if (++this.events > MAX_EVENTS) this.fullAtUs ??= record.atUs;
    if (this.fullAtUs !== undefined) return;
    const { atUs } = record;
    this.layout.add(record);
    const latency = this.latency.add(record);
    if (latency) {
      this.addPoint(this.groupDataOf(record).latency, atUs, latency.totalUs, latency.timeUs, 'output');
    } else if (record.event === 'frame' && record.lateUs !== undefined) {
      this.addPoint(this.sync, atUs, record.lateUs, record.timeUs, record.outcome);
    } else if (record.event === 'clock' && record.stepUs !== undefined && record.rate > 0) {
      this.addPoint(this.sync, atUs, record.stepUs, record.timeUs, 'clock');
    } else if (record.event === 'note' || record.event === 'stall') {
      this.addMark(record);
    }
  }

  finish(facts: TraceFacts): Timeline {
    const endUs = this.fullAtUs ?? facts.endUs;
    this.layout.finish(endUs);
    const inOrder = <Key extends { readonly index: number }, Value>(map: Map<Key, Value>): [Key, Value][] =>
      [...map].sort(([a], [b]) => a.index - b.index);
    for (const [{ group }, row] of inOrder(this.rows)) this.groupData(group).rows.push(row);
    const byArrival = inOrder(this.groups);
    // A component that took over from one of its own name goes right below that.
    const placeOf = ({ name }: Group): number => byArrival.findIndex(([other]) => other.name === name);
    const groups = byArrival.toSorted(([a], [b]) => placeOf(a) - placeOf(b)).map(([, data]) => data);
    const omissions = [
      this.fullAtUs !== undefined &&
        `The timeline ends after ${formatCount(MAX_EVENTS)} events, at ${formatMoment(endUs, 0)}; --from shows what follows.`,
      this.layout.isFull && `Only ${MAX_ROWS} rows are drawn.`,
      this.marks.note > MAX_MARKS.note && `Only the first ${formatCount(MAX_MARKS.note)} notes are shown.`,
      this.marks.stall > MAX_MARKS.stall && `Only the first ${formatCount(MAX_MARKS.stall)} stalls are shown.`,
    ].filter((omission) => omission !== false);
    return { startUs: facts.startUs, endUs, names: [...this.names.keys()], sync: this.sync, groups, omissions };
  }

  private addSpan({ row, startUs, endUs, value, buffer, detailUs }: Span): void {
    let data = this.rows.get(row);
    if (!data) {
      data = { kind: row.kind, label: row.label, gapsUs: [], durationsUs: [], names: [], buffers: [], detailsUs: [] };
      this.rows.set(row, data);
    }
    if (!this.names.has(value) && this.names.size < MAX_NAMES) this.names.set(value, this.names.size);
    data.gapsUs.push(startUs - (this.reachedUs.get(data) ?? 0));
    data.durationsUs.push(endUs - startUs);
    data.names.push(this.names.get(value) ?? 0);
    data.detailsUs.push(detailUs ?? null);
    if (buffer !== undefined) data.buffers.push(buffer);
    this.reachedUs.set(data, endUs);
  }

  private addMark(record: RecordOf<'note' | 'stall'>): void {
    const { event, layer, id, atUs, text } = record;
    if (this.marks[event]++ >= MAX_MARKS[event]) return;
    const title = event === 'stall' ? `Stall in ${id}: ${record.cause}` : `${layer} ${id}`;
    this.groupDataOf(record).marks.push({ atUs, title, text, isStall: event === 'stall' });
  }

  private addPoint(points: Points, atUs: number, valueUs: number, timeUs: number, kind: PointKind): void {
    points.stepsUs.push(atUs - (this.reachedUs.get(points) ?? 0));
    points.valuesUs.push(valueUs);
    points.timesUs.push(timeUs);
    points.kinds.push(kind);
    this.reachedUs.set(points, atUs);
  }

  private groupDataOf(record: TraceRecord): GroupData {
    return this.groupData(this.layout.groupOf(record));
  }

  private groupData(group: Group): GroupData {
    if (!this.groups.has(group))
      this.groups.set(group, { title: group.title, rows: [], marks: [], latency: noPoints() });
    return this.groups.get(group)!;
  }
}
