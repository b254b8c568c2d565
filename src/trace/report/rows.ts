import type { RowKind } from '../page/page-data.js';
import { componentOf, isCodecLayer, type RecordOf, type TraceRecord } from './trace-record.js';

export const UNALLOCATED = 'UNALLOCATED';
export const MAX_ROWS = 600;

const LAST_STATES = new Set(['End', 'UNINITIALIZED', 'Uninitialized', 'Unloaded']);

export const isLastState = (state: string): boolean => LAST_STATES.has(state);

/** The player or recorder, the loopers, or the instances of a component that follow one another in time. */
export interface Group {
  readonly index: number;
  readonly name: string;
  /** The name, with a number from the second group of that name on. */
  readonly title: string;
}

/** One line of a timeline: a state machine, a place for a buffer on a port, or a looper. */
export interface Row {
  readonly index: number;
  readonly group: Group;
  readonly kind: RowKind;
  /** The layer or the looper. Empty for a buffer. */
  readonly label: string;
}

/** A stretch of time in one state, with one owner, or in one message. Those of a row come in order and never overlap. */
export interface Span {
  readonly row: Row;
  readonly startUs: number;
  readonly endUs: number;
  readonly value: string;
  readonly buffer?: number;
  /** The media time in a buffer, or how long a message had waited. */
  readonly detailUs?: number;
}

interface OpenRow extends Row {
  current?: Pick<Span, 'startUs' | 'value' | 'buffer' | 'detailUs'>;
  endUs: number;
}

interface OpenGroup extends Group {
  readonly rows: OpenRow[];
  /** The codec that has the group just now. */
  holder?: string;
}

/** Lays events out as spans on rows. Rows are used again, so a long playlist needs no more of them than one item. */
export class RowLayout {
  /** Something was left out for want of a row. */
  isFull = false;
  private readonly groups: OpenGroup[] = [];
  private readonly pipeline = this.addGroup('Pipeline');
  private loopers: OpenGroup | undefined;
  private readonly codecs = new Map<string, OpenGroup>();
  private rowCount = 0;

  constructor(private readonly onSpan: (span: Span) => void) {}

  add(record: TraceRecord): void {
    if (record.event === 'buffer') this.addHandOver(record);
    else if (record.event === 'state') this.addState(record);
    else if (record.event === 'message') this.addMessage(record);
  }

  /** Where a note, or any other event that is no span, belongs. */
  groupOf({ id }: TraceRecord): Group {
    return this.codecs.get(id) ?? this.pipeline;
  }

  finish(endUs: number): void {
    for (const { rows } of this.groups) for (const row of rows) this.close(row, endUs);
  }

  private addHandOver({ id, port, buffer, to, atUs, timeUs }: RecordOf<'buffer'>): void {
    const group = to === UNALLOCATED ? this.codecs.get(id) : this.codecGroup(id);
    let row = group?.rows.find(({ kind, current }) => kind === port && current?.buffer === buffer);
    if (row) this.close(row, atUs);
    if (!group || to === UNALLOCATED) return;
    row ??= this.freeRow(group, port, '');
    if (row) row.current = { startUs: atUs, value: to, buffer, detailUs: timeUs };
  }

  private addState({ layer, id, from, to, atUs }: RecordOf<'state'>): void {
    const isLast = isLastState(to);
    const group = !isCodecLayer(layer) ? this.pipeline : isLast ? this.codecs.get(id) : this.codecGroup(id);
    if (!group) return;
    // The players of a playlist overlap and share an id, so only the state that is left tells which one this is.
    let row = group.rows.find(({ label, current }) => label === layer && current?.value === from);
    if (row) this.close(row, atUs);
    if (!isLast) {
      row ??= this.freeRow(group, 'state', layer);
      if (row) row.current = { startUs: atUs, value: to };
    } else if (layer === 'MediaCodec') {
      for (const other of group.rows) this.close(other, atUs);
      this.codecs.delete(id);
      group.holder = undefined;
    }
  }

  private addMessage({ layer, id, what, waitUs, runUs, atUs }: RecordOf<'message'>): void {
    const row = this.freeRow((this.loopers ??= this.addGroup('Loopers')), 'message', `${layer} ${componentOf(id)}`);
    if (!row) return;
    row.current = { startUs: Math.max(row.endUs, atUs - runUs), value: what, detailUs: waitUs };
    this.close(row, atUs);
  }

  private close(row: OpenRow, endUs: number): void {
    if (!row.current) return;
    const { startUs, value, buffer, detailUs } = row.current;
    row.current = undefined;
    row.endUs = endUs;
    this.onSpan({ row, startUs, endUs, value, buffer, detailUs });
  }

  private codecGroup(id: string): OpenGroup | undefined {
    let group = this.codecs.get(id);
    if (group) return group;
    const name = componentOf(id);
    group = this.groups.find((other) => other.name === name && other.holder === undefined);
    if (!group && !this.hasRoom()) return undefined;
    group ??= this.addGroup(name);
    group.holder = id;
    this.codecs.set(id, group);
    return group;
  }

  private freeRow(group: OpenGroup, kind: RowKind, label: string): OpenRow | undefined {
    const free = group.rows.find((row) => row.kind === kind && row.label === label && !row.current);
    if (free || !this.hasRoom()) return free;
    group.rows.push({ index: this.rowCount++, group, kind, label, endUs: 0 });
    return group.rows.at(-1);
  }

  private addGroup(name: string): OpenGroup {
    const namesakes = this.groups.filter((other) => other.name === name).length;
    const title = namesakes > 0 ? `${name} (${namesakes + 1})` : name;
    this.groups.push({ index: this.groups.length, name, title, rows: [] });
    return this.groups.at(-1)!;
  }

  private hasRoom(): boolean {
    this.isFull ||= this.rowCount >= MAX_ROWS;
    return this.rowCount < MAX_ROWS;
  }
}
