import { formatCount, formatDuration, formatMoment } from '../page/format.js';
import type { Headline, StartUpFigures, Summary, Table } from '../page/page-data.js';
import { RECOVERY_ID } from '../tracer.js';
import { ComponentFigures } from './component-figures.js';
import { FrameFigures } from './frame-figures.js';
import { StartUp } from './start-up.js';
import { componentOf, type RecordOf, type TraceFacts, type TraceRecord } from './trace-record.js';

const MAX_LISTED_STALLS = 100;
const MAX_MESSAGE_KINDS = 1000;
const LISTED_MESSAGE_KINDS = 10;

interface MessageTotals {
  readonly names: readonly [looper: string, what: string];
  count: number;
  runUs: number;
  maxRunUs: number;
  maxWaitUs: number;
}

/** Boils a trace down to its figures, in bounded memory. */
export class Summarizer {
  private readonly startUp = new StartUp();
  private readonly components = new ComponentFigures();
  private readonly frames = new FrameFigures();
  private readonly stalls: RecordOf<'stall'>[] = [];
  private readonly recoveries: RecordOf<'note'>[] = [];
  private stallCount = 0;
  private readonly messages = new Map<string, MessageTotals>();

  add(record: TraceRecord): void {
    if (record.event === 'message') return this.addMessage(record);
    this.startUp.add(record);
    this.components.add(record);
    this.frames.add(record);
    if (record.event === 'stall' && this.stallCount++ < MAX_LISTED_STALLS) this.stalls.push(record);
    const isRecovery = record.event === 'note' && record.id === RECOVERY_ID;
    if (isRecovery && this.recoveries.length < MAX_LISTED_STALLS) this.recoveries.push(record);
  }

  finish(facts: TraceFacts): Summary {
    const startUp = this.startUp.figures(facts);
    return {
      overview: overview(facts),
      headlines: [...(startUp ? [startUpHeadline(startUp)] : []), ...this.frames.headlines(), this.stallHeadline()],
      startUp,
      stalls: [
        ...this.stalls.map(({ atUs, id, cause, text }) => ({ atUs, title: `${id}: ${cause}`, text })),
        ...this.recoveries.map(({ atUs, layer, text }) => ({ atUs, title: `${layer}: recovery`, text })),
      ].sort((a, b) => a.atUs - b.atUs),
      tables: [...this.components.tables(facts.endUs), this.messageTable()].filter(({ rows }) => rows.length > 0),
    };
  }

  private addMessage({ layer, id, what, runUs, waitUs }: RecordOf<'message'>): void {
    const names = [`${layer} ${componentOf(id)}`, what] as const;
    const key = names.join(' ');
    if (!this.messages.has(key) && this.messages.size < MAX_MESSAGE_KINDS)
      this.messages.set(key, { names, count: 0, runUs: 0, maxRunUs: 0, maxWaitUs: 0 });
    const totals = this.messages.get(key);
    if (!totals) return;
    totals.count++;
    totals.runUs += runUs;
    totals.maxRunUs = Math.max(totals.maxRunUs, runUs);
    totals.maxWaitUs = Math.max(totals.maxWaitUs, waitUs);
  }

  private messageTable(): Table {
    const costliest = [...this.messages.values()].sort((a, b) => b.runUs - a.runUs).slice(0, LISTED_MESSAGE_KINDS);
    return {
      title: 'Costliest messages',
      heads: ['Looper', 'Message', 'Count', 'Ran', 'Longest run', 'Longest wait'],
      textColumns: 2,
      rows: costliest.map(({ names, count, runUs, maxRunUs, maxWaitUs }) => [
        ...names,
        formatCount(count),
        ...[runUs, maxRunUs, maxWaitUs].map(formatDuration),
      ]),
    };
  }

  private stallHeadline(): Headline {
    const [first] = this.stalls;
    if (!first) return { label: 'Stalls', value: 'none', detail: '' };
    const detail = `first at ${formatMoment(first.atUs, 3)}: ${first.cause}`;
    return { label: 'Stalls', value: formatCount(this.stallCount), detail, isBad: true };
  }
}

function startUpHeadline({ goal, isReached, totalUs, since }: StartUpFigures): Headline {
  const label = goal.replace('first', 'First');
  return isReached
    ? { label, value: formatDuration(totalUs), detail: `after ${since}` }
    : { label, value: 'never came', detail: '', isBad: true };
}

function overview({ startUs, endUs, events, exitCode, isCutShort, damagedLines }: TraceFacts): string {
  return [
    `${formatCount(events)} events from ${formatMoment(startUs, 3)} to ${formatMoment(endUs, 3)}`,
    ...(exitCode === undefined ? [] : [`exit code ${exitCode}`]),
    ...(isCutShort ? ['cut short: acodec was killed, or is still running'] : []),
    ...(damagedLines > 0 ? [`damaged lines passed over: ${formatCount(damagedLines)}`] : []),
  ].join('; ');
}
