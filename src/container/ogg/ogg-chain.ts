import type { SourceReader } from '../../datasource/source-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { OggLink } from './ogg-link.js';
import { findLastPageWhere, findPage, findPageWhere, MAX_PAGE_BYTES, type OggPage } from './ogg-page.js';

const MAX_LINKS = 10_000;
/** Uneven, so that links of equal length do not look alike at all of them. */
const PROBE_FRACTIONS = [0.07, 0.19, 0.37, 0.59, 0.83];
const PAGE_SIZE_TOLERANCE = 0.1;

/** Where a link lies in the file, and on the timeline of the whole chain. */
export interface LinkSpan {
  readonly position: number;
  readonly end: number;
  readonly startUs: number;
  readonly endUs: number;
}

/** Finds the links that have sound, by bisection, leaving `first` as it is. */
export async function mapChain(reader: SourceReader, first: OggLink, sizeBytes: number): Promise<LinkSpan[]> {
  const spans: LinkSpan[] = [];
  const lastPage = (await findLastPageWhere(reader, first.page.position, sizeBytes, () => true)) ?? first.page;
  let link: OggLink | undefined = first;
  for (let count = 0; link; count++) {
    if (count === MAX_LINKS) throw new MediaError('limit', `it chains more than ${MAX_LINKS} streams`);
    const following: OggPage | undefined = link.following ?? (await findFollowingLink(reader, link, lastPage));
    const end = following?.position ?? lastPage.end;
    if (link.hasSound) {
      const startUs = spans.at(-1)?.endUs ?? link.startUs;
      const endUs = startUs + (await measureUs(reader, link, end));
      spans.push({ position: link.firstPage.position, end, startUs, endUs });
    }
    // Playing stops at a link that cannot be read, and says why then.
    link = following && (await OggLink.open(reader, following).catch(unlessMalformed));
  }
  return spans;
}

function unlessMalformed(error: unknown): undefined {
  if (!(error instanceof MediaError) || error.kind !== 'malformed') throw error;
  return undefined;
}

async function measureUs(reader: SourceReader, link: OggLink, end: number): Promise<number> {
  let endUs = link.startUs;
  for (const stream of link.streams.filter(({ codec }) => codec)) {
    const last = await findLastPageWhere(reader, link.firstPage.position, end, (page) => !!stream.granuleOf(page));
    if (last) endUs = Math.max(endUs, stream.timeUs(stream.granuleOf(last)!));
  }
  return endUs - link.startUs;
}

async function findFollowingLink(reader: SourceReader, link: OggLink, lastPage: OggPage): Promise<OggPage | undefined> {
  const belongs = (page: OggPage): boolean => link.serials.has(page.serial) && !page.isFirst;
  let low = link.page;
  if (belongs(lastPage)) {
    low = lastPage;
  } else {
    for (let high = lastPage.position; high - low.end > MAX_PAGE_BYTES;) {
      const middle = Math.floor((low.end + high) / 2);
      const page = await findPage(reader, middle, high);
      if (page && belongs(page)) low = page;
      else high = middle;
    }
  }
  const from = (await restartsBetween(reader, link.page, low)) ? link.page.end : low.end;
  return findPageWhere(reader, from, lastPage.end, (page) => page.isFirst);
}

/**
 * Each link should have serial numbers of its own, but files that were simply joined may share them. Page numbers then
 * start again, which is looked for when their count does not suit the distance.
 */
async function restartsBetween(reader: SourceReader, first: OggPage, last: OggPage): Promise<boolean> {
  const spanBytes = last.position - first.position;
  const impliedBytes = (last.sequence - first.sequence) * (first.end - first.position);
  if (spanBytes === 0 || (first.serial === last.serial && Math.abs(impliedBytes / spanBytes - 1) < PAGE_SIZE_TOLERANCE))
    return false;
  const probes = [first];
  for (const fraction of PROBE_FRACTIONS) {
    const page = await findPage(reader, first.position + Math.floor(spanBytes * fraction), last.position);
    if (page) probes.push(page);
  }
  const latest = new Map<number, OggPage>();
  return [...probes, last].some((page) => {
    const earlier = latest.get(page.serial);
    latest.set(page.serial, page);
    return earlier && page.position > earlier.position && page.sequence <= earlier.sequence;
  });
}
