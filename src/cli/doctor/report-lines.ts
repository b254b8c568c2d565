import { printable } from '../../foundation/printable.js';
import type { Finding } from './finding.js';

const LABELS = { ok: ['ok', 32], absent: ['absent', 33], problem: ['PROBLEM', 31] } as const;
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
  const findingLines = ({ name, status, detail, remedy }: Finding): string[] => {
    const [label, color] = LABELS[status];
    const [first = '', ...rest] = [...wrap(detail, room), ...(remedy ? wrap(`Remedy: ${remedy}`, room) : [])];
    const head = `  ${styled(color, label.padEnd(LABEL_COLUMNS))}  ${printable(name).padEnd(nameColumns)}  `;
    return [head + first, ...rest.map((line) => ' '.repeat(indent) + line)];
  };
  const problems = all.filter(({ status }) => status === 'problem').length;
  return [
    ...sections.flatMap(({ title, findings }) => [styled(1, title), ...findings.flatMap(findingLines), '']),
    `${problems || 'No'} problem${problems === 1 ? '' : 's'} found.`,
  ];
}

function wrap(text: string, columns: number): string[] {
  const lines: string[] = [];
  for (const word of printable(text).split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= columns) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}
