import { MediaError } from '../../foundation/errors.js';
import { ticksToUs } from '../../foundation/time.js';
import type { Box } from './boxes.js';

const MAX_EDITS = 10_000;
const EMPTY_EDIT = -1;

/** A stretch of the media that is presented from `startUs` up to `endUs`. */
export interface Edit {
  /** Where it begins in the media, in ticks of the track's timescale. */
  readonly mediaStart: number;
  readonly startUs: number;
  readonly endUs: number;
}

/** Empty edits become the gaps between the edits given. Undefined where there is no list that presents anything. */
export function readEditList(elst: Box | undefined, movieTimescale: number): Edit[] | undefined {
  if (!elst || movieTimescale === 0) return undefined;
  const { reader, version } = elst.full();
  const count = Math.min(reader.u32(), Math.floor(reader.remaining / (version === 1 ? 20 : 12)));
  if (count > MAX_EDITS) throw new MediaError('limit', `a track has more than ${MAX_EDITS} edits`);
  const edits: Edit[] = [];
  for (let entry = 0, movieTime = 0; entry < count; entry++) {
    const duration = version === 1 ? reader.u64() : reader.u32();
    const mediaStart = version === 1 ? reader.i64() : reader.i32();
    // The rate: every edit plays at normal speed.
    reader.skip(4);
    const startUs = ticksToUs(movieTime, movieTimescale);
    movieTime += duration;
    // Fragmented files do not know their length, and write 0.
    const isOpen = duration === 0 && entry === count - 1;
    if (mediaStart === EMPTY_EDIT || (duration === 0 && !isOpen)) continue;
    edits.push({ mediaStart, startUs, endUs: isOpen ? Infinity : ticksToUs(movieTime, movieTimescale) });
  }
  return edits.length > 0 ? edits : undefined;
}

/** The encoder delay and true length, in audio frames, that iTunes keeps in a tag instead of an edit. */
export function readITunesGapless(moov: Box): { delayFrames: number; totalFrames: number } | undefined {
  const items = moov
    .find('udta', 'meta')
    ?.children(4)
    .find((box) => box.type === 'ilst');
  const text = (box: Box | undefined, skip: number): string =>
    Buffer.from(box?.payload.subarray(skip, 256) ?? []).toString();
  const tag = items?.all('----').find((item) => text(item.find('name'), 4) === 'iTunSMPB');
  const [, delayFrames, , totalFrames] = text(tag?.find('data'), 8)
    .trim()
    .split(' ')
    .map((hex) => parseInt(hex, 16));
  return delayFrames && totalFrames !== undefined && totalFrames >= 0 ? { delayFrames, totalFrames } : undefined;
}
