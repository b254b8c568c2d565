import { printable } from '../../foundation/printable.js';
import type { TraceRecord } from './trace-record.js';

const MAX_NAME_LENGTH = 100;
const MAX_TEXT_LENGTH = 4000;
/** Nearly every name is of this kind, and needs no more work. */
const PLAIN_NAME = new RegExp(`^[ -~]{0,${MAX_NAME_LENGTH}}$`);

/** A line of a trace, unchecked. */
export type Fields = Partial<Record<string, unknown>>;

export const isNumber = (value: unknown): value is number =>
  typeof value === 'number' && Math.abs(value) <= Number.MAX_SAFE_INTEGER;
const optional = (value: unknown): number | undefined => (isNumber(value) ? value : undefined);
const cut = (value: string, limit: number): string =>
  printable(value.length > limit ? `${value.slice(0, limit - 1)}…` : value);

function name(value: unknown): string | undefined {
  if (typeof value !== 'string') return undefined;
  return PLAIN_NAME.test(value) ? value : cut(value, MAX_NAME_LENGTH);
}

/** `unknown` is an event of a later acodec. Only checked keys are copied. */
export function toRecord(fields: Fields, atUs: number): TraceRecord | 'damaged' | 'unknown' {
  const { event, timeUs } = fields;
  const layer = name(fields.layer);
  const id = name(fields.id);
  if (typeof event !== 'string') return 'damaged';
  if (layer === undefined || id === undefined) return 'damaged';
  switch (event) {
    case 'state':
    case 'buffer': {
      const { port, buffer } = fields;
      const from = name(fields.from);
      const to = name(fields.to);
      if (from === undefined || to === undefined) return 'damaged';
      if (event === 'state') return { atUs, layer, id, event, from, to };
      if ((port !== 'input' && port !== 'output') || !isNumber(buffer)) return 'damaged';
      return { atUs, layer, id, event, port, buffer, from, to, timeUs: optional(timeUs) };
    }
    case 'note':
    case 'stall': {
      if (typeof fields.text !== 'string') return 'damaged';
      const text = cut(fields.text, MAX_TEXT_LENGTH);
      if (event === 'note') return { atUs, layer, id, event, text };
      return { atUs, layer, id, event, text, cause: name(fields.cause) ?? 'unknown' };
    }
    case 'frame': {
      const { outcome, dropped } = fields;
      if (outcome !== 'shown' && outcome !== 'late' && outcome !== 'skipped') return 'damaged';
      if (!isNumber(timeUs) || !isNumber(dropped)) return 'damaged';
      return { atUs, layer, id, event, outcome, timeUs, lateUs: optional(fields.lateUs), dropped };
    }
    case 'clock': {
      const { rate } = fields;
      if (!isNumber(timeUs) || !isNumber(rate)) return 'damaged';
      return { atUs, layer, id, event, timeUs, rate, stepUs: optional(fields.stepUs) };
    }
    case 'message': {
      const { waitUs, runUs } = fields;
      const what = name(fields.what);
      if (what === undefined || !isNumber(waitUs) || !isNumber(runUs) || runUs < 0) return 'damaged';
      return { atUs, layer, id, event, what, waitUs, runUs };
    }
    default:
      return 'unknown';
  }
}
