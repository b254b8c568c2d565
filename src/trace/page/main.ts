import type { Browser } from './browser.js';
import { byId, showNotes, showSummary } from './figures.js';
import type { PageData } from './page-data.js';
import { showTimeline } from './timeline-controls.js';

declare const window: Browser;

export async function showPage(): Promise<void> {
  const packed = atob(byId('data').textContent);
  const bytes = new Uint8Array(packed.length);
  for (let index = 0; index < packed.length; index++) bytes[index] = packed.charCodeAt(index);
  const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  const { title, summary, timeline } = (await new Response(json).json()) as PageData;

  window.document.title = `${title} - acodec trace`;
  byId('title').textContent = title;
  byId('overview').textContent = [`${summary.overview}.`, ...timeline.omissions].join(' ');
  const reveal = showTimeline(timeline, summary.startUp?.atUs);
  showSummary(summary, reveal);
  showNotes(timeline, reveal);
  window.document.body.dataset.state = 'ready';
}
