import { parseTimestampUs, type SplitFile, type WrittenCue } from './written-cue.js';

const USUAL_FIELDS = ['layer', 'start', 'end', 'style', 'name', 'marginl', 'marginr', 'marginv', 'effect', 'text'];

/** Splits an ASS or SSA script into its styles and its events. */
export function splitAssScript(lines: readonly string[]): SplitFile {
  const header = lines.filter((line) => /^\s*(\[[\w+ ]+\]\s*$|(Format|Style|WrapStyle|PlayResY):)/i.test(line));
  return { header: header.join('\n'), cues: events(lines) };
}

function* events(lines: readonly string[]): Generator<WrittenCue> {
  let at = columnsOf(USUAL_FIELDS);
  for (const [lineIndex, line] of lines.entries()) {
    const [, key = '', rest = ''] = /^\s*(Format|Dialogue):(.*)$/is.exec(line) ?? [];
    if (!key) continue;
    const values = rest.split(',');
    if (key.toLowerCase() === 'format') {
      const fields = values.map((name) => name.trim().toLowerCase());
      if (fields.includes('text')) at = columnsOf(fields);
      continue;
    }
    yield {
      lineIndex,
      startUs: parseTimestampUs(values[at.start]),
      endUs: parseTimestampUs(values[at.end]),
      text: `0,0,${values[at.style] ?? ''},,0,0,0,,${values.slice(at.text).join(',')}`,
    };
  }
}

function columnsOf(fields: readonly string[]): Record<'start' | 'end' | 'style' | 'text', number> {
  const at = (name: string): number => fields.indexOf(name);
  return { start: at('start'), end: at('end'), style: at('style'), text: at('text') };
}
