import { MediaError, unlessMalformed } from '../../foundation/errors.js';
import { splitXiphLaced } from '../../media/codec-config/xiph-lacing.js';
import { Id } from '../../media/ebml/element-ids.js';
import type { ContentEncoding } from './content-encoding.js';
import { Element, parseVint, type ElementHeader } from './ebml.js';

export const IS_KEYFRAME = 0x80;
const Lacing = { NONE: 0, XIPH: 1, FIXED: 2, EBML: 3 } as const;
/** After the track number: a relative timestamp and flags. */
const FIXED_HEADER_BYTES = 3;
/** Some 140 years. It keeps sums of times exact. */
const MAX_TIME_NS = 2 ** 52 * 1000;

export interface Cluster {
  readonly position: number;
  readonly timestamp: number;
}

/** A SimpleBlock or a BlockGroup. */
export interface Block {
  readonly position: number;
  readonly clusterPosition: number;
  readonly clusterTicks: number;
  readonly trackNumber: number;
  readonly timeNs: number;
  readonly durationNs: number | undefined;
  /** Sound to drop from its end, or if negative from its start. */
  readonly discardPaddingNs: number;
  readonly isKeyframe: boolean;
  readonly lacing: number;
  readonly payload: Uint8Array;
}

/** Gives undefined for one that is damaged. */
export function parseBlock(
  header: ElementHeader,
  body: Uint8Array,
  cluster: Cluster,
  tickNs: number,
): Block | undefined {
  const group = header.id === Id.BLOCK_GROUP ? new Element(header.id, body) : undefined;
  const data = group ? group.child(Id.BLOCK)?.body : body;
  const track = data && parseVint(data, 0);
  if (!track || data.length < track.sizeBytes + FIXED_HEADER_BYTES) return undefined;
  const relativeTicks = ((data[track.sizeBytes]! << 24) >> 16) | data[track.sizeBytes + 1]!;
  const flags = data[track.sizeBytes + 2]!;
  const timeNs = (cluster.timestamp + relativeTicks) * tickNs;
  const durationNs = (group?.uint(Id.BLOCK_DURATION) ?? 0) * tickNs;
  const discardPaddingNs = group?.int(Id.DISCARD_PADDING) ?? 0;
  if (Math.abs(timeNs) + durationNs + Math.abs(discardPaddingNs) > MAX_TIME_NS) return undefined;
  return {
    position: header.position,
    clusterPosition: cluster.position,
    clusterTicks: cluster.timestamp,
    trackNumber: track.value,
    timeNs,
    durationNs: durationNs || undefined,
    discardPaddingNs,
    isKeyframe: group ? !group.child(Id.REFERENCE_BLOCK) : (flags & IS_KEYFRAME) !== 0,
    lacing: (flags >> 1) & 3,
    payload: data.subarray(track.sizeBytes + FIXED_HEADER_BYTES),
  };
}

/** A block's frames as the codec made them, or none if it is damaged. */
export function framesOf(block: Block, encoding: ContentEncoding): Uint8Array[] {
  return unlessMalformed(() => encoding.decodeFrames(unlace(block))) ?? [];
}

function unlace({ lacing, payload }: Block): Uint8Array[] {
  if (lacing === Lacing.NONE) return [payload];
  if (lacing === Lacing.XIPH) return splitXiphLaced(payload, 'a block');
  const damaged = (): MediaError => new MediaError('malformed', 'the lacing of a block is damaged');
  const count = (payload[0] ?? 0) + 1;
  const sizes: number[] = [];
  let offset = 1;
  while (sizes.length < count - 1) {
    if (lacing === Lacing.FIXED) {
      sizes.push((payload.length - 1) / count);
      continue;
    }
    const coded = parseVint(payload, offset);
    if (!coded) throw damaged();
    offset += coded.sizeBytes;
    // After the first, each is a signed difference from the one before.
    const previous = sizes.at(-1);
    sizes.push(previous === undefined ? coded.value : previous + coded.value - (2 ** (7 * coded.sizeBytes - 1) - 1));
  }
  sizes.push(sizes.reduce((left, size) => left - size, payload.length - offset));
  if (sizes.some((size) => size < 0 || !Number.isInteger(size))) throw damaged();
  return sizes.map((size) => payload.subarray(offset, (offset += size)));
}
