import type { SourceReader } from '../../datasource/source-reader.js';
import { ignoreMalformed, MediaError } from '../../foundation/errors.js';
import { bisect, findLast } from '../search.js';
import { OggLink } from './ogg-link.js';
import { findPage, findPageWhere, MAX_PAGE_BYTES, type OggPage } from './ogg-page.js';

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
  const findAny = (from: number, to: number): Promise<OggPage | undefined> => findPage(reader, from, to);
  const lastPage = (await findLast(first.page.position, sizeBytes, MAX_PAGE_BYTES, findAny)) ?? first.page;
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
    link = following && (await OggLink.open(reader, following).catch(ignoreMalformed));
  }
  return spans;
}

async function measureUs(reader: SourceReader, link: OggLink, end: number): Promise<number> {
  let endUs = link.startUs;
  for (const stream of link.streams.filter(({ codec }) => codec)) {
    const last = await findLast(link.firstPage.position, end, MAX_PAGE_BYTES, (from, to) =>
      findPageWhere(reader, from, to, (page) => !!stream.granuleOf(page)),
    );
    if (last) endUs = Math.max(endUs, stream.timeUs(stream.granuleOf(last)!));
  }
  return endUs - link.startUs;
}

async function findFollowingLink(reader: SourceReader, link: OggLink, lastPage: OggPage): Promise<OggPage | undefined> {
  const ifOwn = (page: OggPage | undefined): OggPage | undefined =>
    page && link.serials.has(page.serial) && !page.isFirst ? page : undefined;
  const lateOwn =
    ifOwn(lastPage) ??
    (await bisect({
      from: link.page.end,
      to: lastPage.position,
      withinBytes: MAX_PAGE_BYTES,
      probe: async (from, to) => ifOwn(await findPage(reader, from, to)),
      positionAfter: ({ end }) => end,
    })) ??
    link.page;
  const from = (await restartsBetween(reader, link.page, lateOwn)) ? link.page.end : lateOwn.end;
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
