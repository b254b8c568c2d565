import { decodeHTMLStrict } from 'entities/decode';
import type { Caption, TextStyle } from '../../media/timed-text.js';
import { CaptionBuilder } from './caption-builder.js';

const MAX_OPEN_TAGS = 32;
/** A WebVTT cue that is placed above this counts as being at the top. */
const TOP_ENDS_AT = { percent: 40, line: 6 };
/** SubRip has no escapes, so only the tags that players know are tags: `<sighs>` is text. ASS overrides stray into it. */
const SUBRIP_TAG = /(<\/?(?:[bius]|font|br|p|span|em|strong)(?:[\s/][^<>]{0,200})?>|\{\\[^{}]{0,200}\})/i;
const WEBVTT_TAG = /(<[^<>]*>)/;
const TAG_STYLES: ReadonlyMap<string, TextStyle> = new Map(
  Object.entries({
    b: { bold: true },
    strong: { bold: true },
    i: { italic: true },
    em: { italic: true },
    u: { underline: true },
  }),
);
/** WebVTT's colour classes, and the other names that SubRip files use. */
const COLORS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    ...{ white: 0xffffff, lime: 0x00ff00, cyan: 0x00ffff, red: 0xff0000, yellow: 0xffff00, magenta: 0xff00ff },
    ...{ blue: 0x0000ff, black: 0, green: 0x008000, aqua: 0x00ffff, fuchsia: 0xff00ff, orange: 0xffa500 },
    ...{ gray: 0x808080, grey: 0x808080, silver: 0xc0c0c0, purple: 0x800080, pink: 0xffc0cb, gold: 0xffd700 },
  }),
);

export function decodeSubRip(text: string): Caption[] {
  const broken = text.replaceAll('\\N', '\n').replaceAll('\\h', '\u00a0');
  return decodeTags(broken.split(SUBRIP_TAG), /\{\\(an[789]|a[567])\b/.test(text));
}

export function decodeWebVtt(text: string, settings: string): Caption[] {
  const [, line, percent] = /(?:^|\s)line:(-?[\d.]+)(%?)/.exec(settings) ?? [];
  // Line numbers count from the top, or if negative from the bottom.
  return decodeTags(
    text.split(WEBVTT_TAG),
    Number(line) >= 0 && Number(line) < TOP_ENDS_AT[percent ? 'percent' : 'line'],
  );
}

/** `parts` are text and tags by turns. Tags may be left open, or closed out of order. */
function decodeTags(parts: readonly string[], isAtTop: boolean): Caption[] {
  const builder = new CaptionBuilder();
  builder.isAtTop = isAtTop;
  const open: { name: string; style: TextStyle }[] = [];
  for (const [index, part] of parts.entries()) {
    if (index % 2 === 0) {
      builder.add(
        decodeHTMLStrict(part),
        open.reduce<TextStyle>((all, { style }) => ({ ...all, ...style }), {}),
      );
      continue;
    }
    const [, closes, name] = /^<(\/?)([a-z]+)/.exec(part.toLowerCase()) ?? [];
    if (name === undefined) continue;
    const opened = open.findLastIndex((tag) => tag.name === name);
    if (name === 'br') builder.add('\n', {});
    // The reading of a word goes after it in brackets.
    if (name === 'rt') builder.add(closes ? ')' : '(', {});
    if (closes && opened >= 0) open.splice(opened, 1);
    if (!closes && open.length < MAX_OPEN_TAGS) open.push({ name, style: styleOf(name, part.toLowerCase()) });
  }
  return builder.build();
}

function styleOf(name: string, tag: string): TextStyle {
  const classes = /^<\w+\.([\w.-]*)/.exec(tag)?.[1]?.split('.') ?? [];
  const value = /\scolor\s*=\s*["']?#?(\w+)/.exec(tag)?.[1] ?? classes.findLast((each) => COLORS.has(each)) ?? '';
  const hex = /^[\da-f]{3}$/.test(value) ? value.replace(/./g, '$&$&') : value;
  const color = /^[\da-f]{6}$/.test(hex) ? parseInt(hex, 16) : COLORS.get(value);
  return { ...TAG_STYLES.get(name), ...(color !== undefined && { color }) };
}
