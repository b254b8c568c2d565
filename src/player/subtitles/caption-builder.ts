import { printable } from '../../foundation/printable.js';
import type { Caption, TextSpan, TextStyle } from '../../media/timed-text.js';

const MAX_CAPTION_LENGTH = 1000;
const MAX_CAPTION_LINES = 16;
/** Outlines and boxes are not drawn in the file's colours, so text darker than this would vanish. */
const MIN_LUMA = 60;
/** White is left to the display, whose background may be white too. */
const NEAR_WHITE = 0xe8;
/** Marks of direction are common in Arabic and Hebrew subtitles, and would else show as damage. */
const DIRECTION_MARKS = /[\u202a-\u202e\u2066-\u2069]/g;

/** Gathers styled text into a Caption, whatever syntax it came from. */
export class CaptionBuilder {
  isAtTop = false;
  private readonly lines: TextSpan[][] = [[]];
  private lengthLeft = MAX_CAPTION_LENGTH;

  /** A line feed starts a new line. */
  add(text: string, { bold, italic, underline, color }: TextStyle): void {
    const style = {
      ...(bold && { bold }),
      ...(italic && { italic }),
      ...(underline && { underline }),
      ...(color !== undefined && standsOut(color) && { color }),
    };
    const kept = text.slice(0, this.lengthLeft);
    this.lengthLeft -= kept.length;
    for (const [index, part] of kept.split(/\r\n|[\r\n\u2028\u2029]/).entries()) {
      if (index > 0) this.lines.push([]);
      // A lone surrogate is what cutting, or a damaged file, leaves of a character.
      const clean = printable(part.replace(DIRECTION_MARKS, '')).replace(/\p{Cs}/gu, '\ufffd');
      if (clean) this.lines.at(-1)!.push({ text: clean, ...style });
    }
  }

  /** None if there is nothing to see. */
  build(): Caption[] {
    const lines = this.lines.map(tidy).filter((line) => line.length > 0);
    return lines.length > 0 ? [{ lines: lines.slice(0, MAX_CAPTION_LINES), isAtTop: this.isAtTop }] : [];
  }
}

function standsOut(color: number): boolean {
  const [red, green, blue] = [color >> 16, (color >> 8) & 0xff, color & 0xff];
  return 0.3 * red + 0.5 * green + 0.25 * blue >= MIN_LUMA && Math.min(red, green, blue) < NEAR_WHITE;
}

/** Collapses spaces, and joins the neighbours that look alike. */
function tidy(spans: readonly TextSpan[]): TextSpan[] {
  const line: TextSpan[] = [];
  for (const span of spans.slice(0, spans.findLastIndex(({ text }) => text.trim()) + 1)) {
    const last = line.at(-1);
    const collapsed = span.text.replace(/ +/g, ' ');
    const text = !last || last.text.endsWith(' ') ? collapsed.trimStart() : collapsed;
    if (last && styleKey(last) === styleKey(span)) line[line.length - 1] = { ...last, text: last.text + text };
    else if (text) line.push({ ...span, text });
  }
  return line.map((span, index) => (index === line.length - 1 ? { ...span, text: span.text.trimEnd() } : span));
}

function styleKey({ bold, italic, underline, color }: TextStyle): string {
  return [bold, italic, underline, color].join();
}
