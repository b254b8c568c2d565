import type { Caption, TextStyle } from '../../media/timed-text.js';
import { CaptionBuilder } from './caption-builder.js';

const MAX_STYLES = 4096;
const MAX_STYLE_FIELDS = 64;
/** Of an event as Matroska stores it. */
const Field = { STYLE: 2, TEXT: 8 } as const;
const USUAL_STYLE_FIELDS =
  'name,fontname,fontsize,primarycolour,secondarycolour,outlinecolour,backcolour,bold,italic,underline';
/** A `\b` with a weight, not just 0 or 1, is bold from here on. */
const BOLD_WEIGHT = 600;

interface Style extends TextStyle {
  readonly isAtTop?: boolean;
}

/** Takes from ASS and SSA events what a terminal can show. Fonts, motion and drawings are left out. */
export class AssDecoder {
  private readonly styles = new Map<string, Style>();
  /** Whether `\n` breaks a line as `\N` does. */
  private readonly softBreaks: boolean;

  constructor(header: string) {
    this.softBreaks = /^WrapStyle: *2/im.test(header);
    const isSsa = /^\[V4 Styles\]/im.test(header);
    let fields = USUAL_STYLE_FIELDS.split(',');
    for (const line of header.split(/[\r\n]+/)) {
      const [, key, rest = ''] = /^\s*(format|style):(.*)/.exec(line.toLowerCase()) ?? [];
      const values = rest.split(',', MAX_STYLE_FIELDS).map((value) => value.trim());
      if (key === 'format' && values.includes('fontname')) fields = values;
      if (key !== 'style' || this.styles.size === MAX_STYLES) continue;
      const field = (name: string): string => values[fields.indexOf(name)] ?? '';
      this.styles.set(styleName(field('name')), {
        bold: Boolean(Number(field('bold'))),
        italic: Boolean(Number(field('italic'))),
        underline: Boolean(Number(field('underline'))),
        color: parseColor(field('primarycolour')),
        isAtTop: alignsTop(Number(field('alignment')), isSsa),
      });
    }
  }

  decode(event: string): Caption[] {
    const fields = event.split(',');
    const base = this.styles.get(styleName(fields[Field.STYLE] ?? '')) ?? this.styles.get('default') ?? {};
    const builder = new CaptionBuilder();
    builder.isAtTop = base.isAtTop ?? false;
    let style: TextStyle = base;
    let isDrawing = false;
    let isInvisible = false;
    const parts = fields
      .slice(Field.TEXT)
      .join(',')
      .split(/(?<!\\)\{([^{}]*)\}/);
    for (const [index, part] of parts.entries()) {
      if (index % 2 === 0) {
        if (!isDrawing && !isInvisible) builder.add(this.unescape(part), style);
        continue;
      }
      isInvisible = hidesText(part) ?? isInvisible;
      // What stands in brackets is a position or an animation.
      for (const tag of part
        .replace(/\([^)]*\)?/g, '')
        .split('\\')
        .slice(1)) {
        const [, name, digits] = /^(an|a|p)(\d+)\s*$/.exec(tag) ?? [];
        if (name === 'p') isDrawing = Number(digits) > 0;
        else if (name) builder.isAtTop = alignsTop(Number(digits), name === 'a');
        else style = this.override(style, tag.trim(), base);
      }
    }
    return builder.build();
  }

  /** A tag without a value goes back to the event's style. */
  private override(style: TextStyle, tag: string, base: Style): TextStyle {
    if (tag.startsWith('r')) return this.styles.get(styleName(tag.slice(1))) ?? base;
    const [, name, value = ''] = /^([biu](?=\d*$)|1?c(?!lip))(.*)/.exec(tag) ?? [];
    const isOn = value ? value === '1' || Number(value) >= BOLD_WEIGHT : undefined;
    if (name === 'b') return { ...style, bold: isOn ?? base.bold };
    if (name === 'i') return { ...style, italic: isOn ?? base.italic };
    if (name === 'u') return { ...style, underline: isOn ?? base.underline };
    return name ? { ...style, color: parseColor(value.replace(/^&?h?/i, '&h')) ?? base.color } : style;
  }

  private unescape(text: string): string {
    const meanings: Record<string, string> = { N: '\n', n: this.softBreaks ? '\n' : ' ', h: '\u00a0' };
    return text.replace(/\\([Nnh{}])/g, (_, letter: string) => meanings[letter] ?? letter);
  }
}

/** Undefined for tags that leave that as it is. Text whose transparency is animated counts as visible. */
function hidesText(tags: string): boolean | undefined {
  const last = tags.match(/\\(alpha|[1-4]a(?![a-z])|r)[^\\]*/g)?.at(-1);
  return last === undefined ? undefined : /^\\alpha&?H?FF&?\s*$/i.test(last) && !tags.includes('\\t(');
}

function styleName(name: string): string {
  return name.trim().replace(/^\*/, '').toLowerCase();
}

/** ASS numbers places as a keypad does; SSA adds 4 for the top. */
function alignsTop(alignment: number, isSsa: boolean): boolean {
  return isSsa ? alignment >= 5 && alignment <= 7 : alignment >= 7;
}

/** Blue, green and red, in hexadecimal after `&H`, or else in decimal. */
function parseColor(text: string): number | undefined {
  const value = /^&h/i.test(text) ? parseInt(text.slice(2), 16) : parseInt(text, 10);
  return Number.isNaN(value) ? undefined : ((value & 0xff) << 16) | (value & 0xff00) | ((value >> 16) & 0xff);
}
