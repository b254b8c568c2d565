import { parseTimestampUs, type SplitFile, type WrittenCue } from './written-cue.js';

/** Two things like times around an arrow. Positions and settings may follow. */
const TIMING =
  /^(-?\d[^\s>]{0,20}(?: \d{1,3})?)\s{0,9}(?:-{1,3} ?>|[\u2013\u2014]>)\s{0,9}([^\s]{0,20}(?:(?<=[,.]) \d{1,3})?)(.*)$/;

/** Splits SubRip or WebVTT at its timing lines, so that missing numbers and missing or extra blank lines do no harm. */
export function splitCueList(lines: readonly string[], syntax: 'subrip' | 'webvtt'): SplitFile {
  const first = nextTiming(lines, 0);
  return { header: lines.slice(0, first).join('\n'), cues: cuesFrom(lines, first, syntax) };
}

function* cuesFrom(lines: readonly string[], first: number, syntax: 'subrip' | 'webvtt'): Generator<WrittenCue> {
  for (let lineIndex = first, next; lineIndex < lines.length; lineIndex = next) {
    next = nextTiming(lines, lineIndex + 1);
    const [, start, end, settings = ''] = TIMING.exec(lines[lineIndex]!.trim())!;
    const body = lines.slice(lineIndex + 1, next);
    const text = syntax === 'webvtt' ? webVttSample(settings, body) : subRipText(body, next === lines.length);
    yield { lineIndex, startUs: parseTimestampUs(start), endUs: parseTimestampUs(end), text };
  }
}

function nextTiming(lines: readonly string[], from: number): number {
  let index = from;
  while (index < lines.length && !TIMING.exec(lines[index]!.trim())?.[1]!.includes(':')) index++;
  return index;
}

/** What follows the first empty line is a note, or the name of the next cue. */
function webVttSample(settings: string, body: readonly string[]): string {
  const end = body.indexOf('');
  return ['', settings.trim(), ...(end < 0 ? body : body.slice(0, end))].join('\n');
}

/** Leaves out the next cue's number, but not a number that is the text itself. */
function subRipText(body: readonly string[], isLast: boolean): string {
  const lines = body.map((line) => line.trim());
  const last = lines.findLastIndex(Boolean);
  const standsApart = lines[last - 1] === '' && lines.findIndex(Boolean) < last;
  const precedesTiming = !isLast && last === lines.length - 1 && last > 0;
  if (/^\d+$/.test(lines[last] ?? '') && (standsApart || precedesTiming)) lines.length = last;
  return lines.filter(Boolean).join('\n');
}
