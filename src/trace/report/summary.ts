import { formatCount, formatDuration, formatMoment } from '../page/format.js';
import type { Headline, StartUpFigures, Summary } from '../page/page-data.js';
import { RECOVERY_ID } from '../tracer.js';
import { ComponentFigures } from './component-figures.js';
import { FrameFigures } from './frame-figures.js';
import { MessageFigures } from './message-figures.js';
import { StartUp } from './start-up.js';
import type { RecordOf, TraceFacts, TraceRecord } from './trace-record.js';

const MAX_LISTED_STALLS = 100;

/** Boils a trace down to its figures, in bounded memory. */
export class Summarizer {
  private readonly startUp = new StartUp();
  private readonly components = new ComponentFigures();
  private readonly frames = new FrameFigures();
  private readonly stalls: RecordOf<'stall'>[] = [];
  private readonly recoveries: RecordOf<'note'>[] = [];
  private stallCount = 0;
  private readonly messages = new MessageFigures();

  add(record: TraceRecord): void {
    if (record.event === 'message') return this.messages.add(record);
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
      tables: [...this.components.tables(facts.endUs), this.messages.table()].filter(({ rows }) => rows.length > 0),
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
