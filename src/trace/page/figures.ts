import type { Browser, Element } from './browser.js';
import { formatCount, formatDuration, formatMoment } from './format.js';
import type { StartUpFigures, Summary, Table, Timeline } from './page-data.js';

declare const window: Browser;

/** Brings the timeline into view, around a moment. */
export type Reveal = (atUs: number) => void;

export function byId(id: string): Element {
  return window.document.getElementById(id);
}

/** Strings become text nodes. */
export function element(tag: string, className: string, ...children: (Element | string)[]): Element {
  const made = window.document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export function showSummary({ headlines, startUp, stalls, tables }: Summary, reveal: Reveal): void {
  for (const { label, value, detail, isBad } of headlines) {
    const parts = [element('p', '', label), element('strong', isBad ? 'bad' : '', value), element('p', '', detail)];
    byId('headlines').append(element('div', 'panel', ...parts));
  }
  byId('stalls').hidden = stalls.length === 0;
  for (const { atUs, title, text } of stalls)
    byId('stalls').append(momentLink(atUs, reveal), ' ', element('strong', '', title), element('p', '', text));
  byId('tables').append(...(startUp ? [waterfallPanel(startUp)] : []), ...tables.map(tablePanel));
}

export function showNotes({ groups }: Timeline, reveal: Reveal): void {
  const marks = groups.flatMap((group) => group.marks).sort((a, b) => a.atUs - b.atUs);
  const table = element('table', '');
  for (const { atUs, title, text, isStall } of marks) {
    const cells = [momentLink(atUs, reveal), title, text].map((content) => element('td', '', content));
    table.append(element('tr', isStall ? 'bad' : '', ...cells));
  }
  byId('notes').replaceChildren(element('summary', '', `Notes (${formatCount(marks.length)})`), table);
}

export function momentLink(atUs: number, reveal: Reveal): Element {
  const link = element('button', 'link', formatMoment(atUs, 3));
  link.addEventListener('click', () => reveal(atUs));
  return link;
}

export function waterfallPanel({ goal, component, phases, totalUs }: StartUpFigures): Element {
  const percent = (us: number): string => `${(99 * us) / Math.max(1, totalUs)}%`;
  let startUs = 0;
  const rows = phases.map(({ name, durationUs }) => {
    const bar = element('div', '');
    bar.style.marginLeft = percent(startUs);
    bar.style.width = percent(durationUs);
    startUs += durationUs;
    const duration = element('td', 'figure', formatDuration(durationUs));
    return element('tr', '', element('td', '', name), duration, element('td', 'track', bar));
  });
  const heading = element('h2', '', `Time to the ${goal}, through ${component}`);
  return element('div', 'panel', heading, element('table', '', ...rows));
}

export function tablePanel({ title, heads, rows, textColumns }: Table): Element {
  const line = (tag: string, cells: readonly string[]): Element =>
    element('tr', '', ...cells.map((cell, column) => element(tag, column < textColumns ? '' : 'figure', cell)));
  const table = element('table', '', line('th', heads), ...rows.map((cells) => line('td', cells)));
  return element('div', 'panel', element('h2', '', title), table);
}
