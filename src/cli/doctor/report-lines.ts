import { printable } from '../../foundation/printable.js';
import { wrapWords } from '../wrap-words.js';
import type { Finding } from './finding.js';

/** The terminal's codes for them. */
const Style = { BOLD: 1, RED: 31, GREEN: 32, YELLOW: 33 } as const;
const LABELS = { ok: ['ok', Style.GREEN], absent: ['absent', Style.YELLOW], problem: ['PROBLEM', Style.RED] } as const;
const LABEL_COLUMNS = 7;
/** With less room than this, wrapping does more harm than good. */
const MIN_TEXT_COLUMNS = 30;

export interface Section {
  readonly key: string;
  readonly title: string;
  readonly findings: readonly Finding[];
}

/** Coloured and wrapped for a terminal, and plain for anything else. */
export function reportLines(sections: readonly Section[], { isTTY, columns }: NodeJS.WriteStream): string[] {
  const hasColor = isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  const styled = (style: number, text: string): string => (hasColor ? `\x1b[${style}m${text}\x1b[0m` : text);
  const all = sections.flatMap(({ findings }) => findings);
  const nameColumns = Math.max(...all.map(({ name }) => name.length));
  const indent = 2 + LABEL_COLUMNS + 2 + nameColumns + 2;
  const room = isTTY && columns - indent >= MIN_TEXT_COLUMNS ? columns - indent : Infinity;
  const wrap = (text: string): string[] => wrapWords(printable(text).split(' '), room);
  const findingLines = ({ name, status, detail, remedy }: Finding): string[] => {
    const [label, color] = LABELS[status];
    const [first = '', ...rest] = [...wrap(detail), ...(remedy ? wrap(`Remedy: ${remedy}`) : [])];
    const head = `  ${styled(color, label.padEnd(LABEL_COLUMNS))}  ${printable(name).padEnd(nameColumns)}  `;
    return [head + first, ...rest.map((line) => ' '.repeat(indent) + line)];
  };
  const problems = all.filter(({ status }) => status === 'problem').length;
  return [
    ...sections.flatMap(({ title, findings }) => [styled(Style.BOLD, title), ...findings.flatMap(findingLines), '']),
    `${problems || 'No'} problem${problems === 1 ? '' : 's'} found.`,
  ];
}
