import { MediaError } from '../../foundation/errors.js';
import { formatDuration } from '../page/format.js';
import { isLastState, UNALLOCATED } from './rows.js';
import { roleOf, type TraceFacts, type TraceRecord, type TraceReport } from './trace-record.js';

const MAX_CARRIED_OVER = 10_000;

/**
 * Passes on one stretch of a trace. The states and owners that hold at its start come first, each as a change from
 * itself to itself, with the notes that tell the roles of the codecs.
 */
export class TimeWindow implements TraceReport {
  private readonly carriedOver = new Map<string, TraceRecord>();
  private droppedBefore = 0;
  private events = 0;

  constructor(
    private readonly report: TraceReport,
    private readonly fromUs: number,
    private readonly toUs: number,
  ) {}

  add(record: TraceRecord): void {
    if (record.atUs < this.fromUs) return this.remember(record);
    if (record.atUs > this.toUs) return;
    this.open();
    this.events++;
    this.report.add(record.event === 'frame' ? { ...record, dropped: record.dropped - this.droppedBefore } : record);
  }

  finish(facts: TraceFacts): void {
    if (facts.endUs < this.fromUs)
      throw new MediaError('malformed', `it ends at ${formatDuration(facts.endUs)}, before --from`);
    this.open();
    this.report.finish({
      ...facts,
      startUs: this.fromUs,
      endUs: Math.min(facts.endUs, this.toUs),
      events: this.events,
    });
  }

  private remember(record: TraceRecord): void {
    if (record.event === 'frame') this.droppedBefore = record.dropped;
    if (roleOf(record)) this.carry(`${record.id} role`, record);
    if (record.event !== 'state' && record.event !== 'buffer') return;
    const key = `${record.id} ${record.event === 'buffer' ? record.buffer : record.layer}`;
    if (record.to === UNALLOCATED || isLastState(record.to)) this.carriedOver.delete(key);
    else this.carry(key, { ...record, from: record.to });
    if (record.layer === 'MediaCodec' && isLastState(record.to)) this.carriedOver.delete(`${record.id} role`);
  }

  private carry(key: string, record: TraceRecord): void {
    if (this.carriedOver.size < MAX_CARRIED_OVER || this.carriedOver.has(key)) this.carriedOver.set(key, record);
  }

  private open(): void {
    if (this.carriedOver.size === 0) return;
    for (const record of this.carriedOver.values()) this.report.add({ ...record, atUs: this.fromUs });
    this.carriedOver.clear();
  }
}
