import { formatCount, formatDuration } from '../page/format.js';
import type { Table } from '../page/page-data.js';
import { BoundedMap } from './bounded-map.js';
import { componentOf, type RecordOf } from './trace-record.js';

const MAX_MESSAGE_KINDS = 1000;
const LISTED_MESSAGE_KINDS = 10;

interface MessageTotals {
  readonly names: readonly [looper: string, what: string];
  count: number;
  runUs: number;
  maxRunUs: number;
  maxWaitUs: number;
}

/** What each kind of looper message cost. */
export class MessageFigures {
  private readonly kinds = new BoundedMap<string, MessageTotals>(MAX_MESSAGE_KINDS);

  add({ layer, id, what, runUs, waitUs }: RecordOf<'message'>): void {
    const names = [`${layer} ${componentOf(id)}`, what] as const;
    const totals = this.kinds.obtain(names.join(' '), () => ({ names, count: 0, runUs: 0, maxRunUs: 0, maxWaitUs: 0 }));
    if (!totals) return;
    totals.count++;
    totals.runUs += runUs;
    totals.maxRunUs = Math.max(totals.maxRunUs, runUs);
    totals.maxWaitUs = Math.max(totals.maxWaitUs, waitUs);
  }

  table(): Table {
    const costliest = [...this.kinds.values()].sort((a, b) => b.runUs - a.runUs).slice(0, LISTED_MESSAGE_KINDS);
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
}
