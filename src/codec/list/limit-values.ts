import type { Size } from '../../media/media-format.js';
import { NUMBER_LIMITS, type Limit, type Span } from './capabilities.js';

/** Limits that describe a codec, but to which no format has an answer. */
const DESCRIPTIVE_LIMITS =
  /^(concurrent-instances|complexity|quality|aspect-ratio|measured-(blocks-per-second|frame-rate-.+)|performance-point-.+)$/;

/** A Limit's value as written: a list of spans such as `1-8,16`, or one end alone. */
export interface WrittenLimit {
  readonly form: 'spans' | 'min' | 'max';
  readonly value: string;
}

/** Gives the limit, what is wrong with it, or undefined for one that takes no part in matching. */
export function parseLimit(name: string, written: WrittenLimit): Limit | { problem: string } | undefined {
  const { form, value } = written;
  const text = { spans: value, min: `from ${value}`, max: `up to ${value}` }[form];
  const unreadable = (example: string): { problem: string } => ({
    problem: `"${value}" is not a value such as ${example}`,
  });
  if (name === 'alignment' || name === 'block-size') {
    const size = parseSize(value);
    return size && size.width > 0 && size.height > 0 ? { name, text: value, size } : unreadable('16x16');
  }
  if (name === 'size') {
    const spans = parseSpans(written, parseSize, { min: square(0), max: square(Infinity) });
    return spans?.every(({ min, max }) => min.width <= max.width && min.height <= max.height)
      ? { name, text, spans }
      : unreadable('2x2-1920x1080');
  }
  const numberName = NUMBER_LIMITS.find((known) => known === name);
  if (!numberName) return DESCRIPTIVE_LIMITS.test(name) ? undefined : { problem: 'acodec knows no such limit' };
  const spans = parseSpans(written, parseNumber, { min: 0, max: Infinity });
  return spans?.every(({ min, max }) => min <= max) ? { name: numberName, text, spans } : unreadable('1-48000');
}

function parseSpans<Value>(
  { form, value }: WrittenLimit,
  parse: (text: string) => Value | undefined,
  unlimited: Span<Value>,
): Span<Value>[] | undefined {
  if (form !== 'spans') {
    const end = parse(value);
    return end === undefined ? undefined : [{ ...unlimited, [form]: end }];
  }
  const spans = value.split(',').map((span) => {
    const ends = span.split('-').map(parse);
    const [min, max] = [ends[0], ends.at(-1)];
    return ends.length > 2 || min === undefined || max === undefined ? undefined : { min, max };
  });
  return spans.every((span) => span !== undefined) ? spans : undefined;
}

/** A decimal, or a ratio such as `16:9`. */
function parseNumber(text: string): number | undefined {
  const match = /^(\d+(?:\.\d+)?)(?:[:/]([1-9]\d*))?$/.exec(text.trim());
  return match ? Number(match[1]) / Number(match[2] ?? 1) : undefined;
}

function parseSize(text: string): Size | undefined {
  const match = /^(\d+)[x*](\d+)$/i.exec(text.trim());
  return match ? { width: Number(match[1]), height: Number(match[2]) } : undefined;
}

function square(side: number): Size {
  return { width: side, height: side };
}
