import { ticksToUs } from '../../foundation/time.js';
import type { Chapter, MediaMetadata } from '../media-extractor.js';

/** A section's name, or a key and its value. A backslash escapes the next character, line ends included. */
const ENTRY = /^(?:\[(\w+)\]|((?:\\.|[^\\=\n;#])+)=((?:\\.|[^\\\n])*))$/gms;

/** Reads what ffmpeg's `ffmetadata` muxer writes. */
export function readFfmetadata(text: string): MediaMetadata {
  const unescape = (escaped: string): string => escaped.replace(/\\(.)/gs, '$1');
  const tags = new Map<string, string>();
  const sections: Map<string, string>[] = [];
  for (const [, section, key = '', value = ''] of text.matchAll(ENTRY)) {
    if (section) sections.push(new Map());
    else (sections.at(-1) ?? tags).set(unescape(key).toLowerCase(), unescape(value));
  }
  return { tags, chapters: sections.flatMap(readChapter) };
}

function readChapter(fields: ReadonlyMap<string, string>): Chapter[] {
  const [numerator = NaN, denominator = NaN] = fields.get('timebase')?.split('/').map(Number) ?? [];
  const startUs = ticksToUs(Number(fields.get('start')) * numerator, denominator);
  return Number.isSafeInteger(startUs) ? [{ startUs, title: fields.get('title') ?? '' }] : [];
}
