import { formatDuration, formatMoment } from '../page/format.js';
import type { StartUpFigures, Summary, Table } from '../page/page-data.js';
import { Summarizer } from './summary.js';
import type { TraceReport } from './trace-record.js';

const BAR_COLUMNS = 40;

/** The figures of a trace as plain text. */
export function summaryReport(write: (text: string) => void): TraceReport {
  const summarizer = new Summarizer();
  return {
    add: (record) => summarizer.add(record),
    finish: (facts) => write(summaryText(summarizer.finish(facts))),
  };
}

function summaryText({ overview, headlines, startUp, stalls, tables }: Summary): string {
  const figures = headlines.map(({ label, value, detail }) => [label, detail ? `${value} (${detail})` : value]);
  const stallLines = stalls.flatMap(({ atUs, title, text }) => [`  ${formatMoment(atUs, 3)}  ${title}`, `    ${text}`]);
  const sections = [
    [overview],
    align(figures, () => false),
    startUp ? waterfall(startUp) : [],
    stalls.length > 0 ? ['Stalls and recoveries', ...stallLines] : [],
    ...tables.map(tableLines),
  ];
  return `${sections.flatMap((lines) => (lines.length > 0 ? lines.join('\n') : [])).join('\n\n')}\n`;
}

function waterfall({ goal, component, phases, totalUs }: StartUpFigures): string[] {
  const columnAt = (us: number): number => Math.round((us / Math.max(1, totalUs)) * BAR_COLUMNS);
  let startUs = 0;
  const rows = phases.map(({ name, durationUs }) => {
    const first = columnAt(startUs);
    const width = columnAt((startUs += durationUs)) - first;
    return [`  ${name}`, formatDuration(durationUs), ' '.repeat(first) + ('█'.repeat(width) || '▏')];
  });
  return [`Time to the ${goal}, through ${component}`, ...align(rows, (column) => column === 1)];
}

function tableLines({ title, heads, rows, textColumns }: Table): string[] {
  return [title, ...align([heads, ...rows], (column) => column >= textColumns).map((line) => `  ${line}`)];
}

function align(rows: readonly (readonly string[])[], isFigure: (column: number) => boolean): string[] {
  const widths = rows[0]!.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  const pad = (cell: string, column: number): string => cell[isFigure(column) ? 'padStart' : 'padEnd'](widths[column]!);
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}
