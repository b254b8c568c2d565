import { MediaError } from '../../../src/foundation/errors.js';
import type { AacProgram, AacProgramElement } from '../../../src/media/codec-config/aac.js';
import { damaged, unsupported } from '../refusals.js';

export const Element = { SINGLE: 0, PAIR: 1, COUPLING: 2, LFE: 3, DATA: 4, PROGRAM: 5, FILL: 6, END: 7 } as const;
const MAX_CHANNELS = 8;

/** Bits of a channel mask. For a pair it is the left one's, and the right one's is the next. */
const Speaker = {
  FRONT: 0x1,
  CENTER: 0x4,
  LFE: 0x8,
  BACK: 0x10,
  INNER: 0x40,
  BACK_CENTER: 0x100,
  SIDE: 0x200,
} as const;

/** Where the channels of one element of a frame go. */
export interface Slot {
  readonly element: number;
  /** Undefined where only the order of the elements counts. */
  readonly tag: number | undefined;
  /** In the output. The second of a pair follows it. */
  readonly channel: number;
}

export interface ChannelLayout {
  readonly slots: readonly Slot[];
  readonly channelCount: number;
  readonly channelMask: number | undefined;
}

interface Placed {
  readonly element: number;
  readonly tag?: number;
  /** 0 where a mask has no place for it. */
  readonly speaker: number;
}

const single = (speaker: number): Placed => ({ element: Element.SINGLE, speaker });
const pair = (speaker: number): Placed => ({ element: Element.PAIR, speaker });
const LFE: Placed = { element: Element.LFE, speaker: Speaker.LFE };
const FRONT_THREE = [single(Speaker.CENTER), pair(Speaker.FRONT)];
const SEVEN_ONE = [...FRONT_THREE, pair(Speaker.SIDE), pair(Speaker.BACK), LFE];

/** ISO 14496-3, table 1.19. It gives number 7 two front pairs, but encoders use it for the usual 7.1. */
const CONFIGURATIONS: Readonly<Record<number, readonly Placed[]>> = {
  1: [single(Speaker.CENTER)],
  2: [pair(Speaker.FRONT)],
  3: FRONT_THREE,
  4: [...FRONT_THREE, single(Speaker.BACK_CENTER)],
  5: [...FRONT_THREE, pair(Speaker.BACK)],
  6: [...FRONT_THREE, pair(Speaker.BACK), LFE],
  7: SEVEN_ONE,
  11: [...FRONT_THREE, pair(Speaker.BACK), single(Speaker.BACK_CENTER), LFE],
  12: SEVEN_ONE,
};

export function configuredLayout(channelConfiguration: number): ChannelLayout {
  const elements = CONFIGURATIONS[channelConfiguration];
  if (!elements) throw unsupported(`channel configuration ${channelConfiguration}`);
  return layoutOf(elements);
}

export function programLayout({
  front,
  side,
  back,
  lowFrequency,
  couplingCount,
  channelCount,
}: AacProgram): ChannelLayout {
  if (couplingCount > 0) throw unsupported('coupling channels');
  if (channelCount > MAX_CHANNELS) throw new MediaError('unsupported', `it decodes up to ${MAX_CHANNELS} channels`);
  if (channelCount === 0) throw damaged('its AAC program has no channels');
  return layoutOf([
    ...place(front, Speaker.CENTER, [Speaker.INNER, Speaker.FRONT]),
    ...place(side, 0, [Speaker.SIDE]),
    ...place(back, Speaker.BACK_CENTER, [Speaker.SIDE, Speaker.BACK]),
    ...lowFrequency.map((tag) => ({ ...LFE, tag })),
  ]);
}

/** Fewer pairs than `pairSpeakers` take the last of them. */
function place(elements: readonly AacProgramElement[], center: number, pairSpeakers: readonly number[]): Placed[] {
  let next = pairSpeakers.length - elements.filter(({ isPair }) => isPair).length;
  return elements.map(({ isPair, tag }) => ({ ...(isPair ? pair(pairSpeakers[next++] ?? 0) : single(center)), tag }));
}

/** Channels come in the order of their speakers, or in that of the elements if any has no speaker to itself. */
function layoutOf(elements: readonly Placed[]): ChannelLayout {
  const speakers = new Set(elements.map(({ speaker }) => speaker));
  const isPlaced = speakers.size === elements.length && !speakers.has(0);
  const ordered = isPlaced ? elements.toSorted((a, b) => a.speaker - b.speaker) : elements;
  const countOf = (some: readonly Placed[]): number =>
    some.length + some.filter(({ element }) => element === Element.PAIR).length;
  const channelCount = countOf(elements);
  const mask = elements.reduce((sum, { element, speaker }) => sum + (element === Element.PAIR ? 3 : 1) * speaker, 0);
  return {
    slots: elements.map((placed) => {
      return { element: placed.element, tag: placed.tag, channel: countOf(ordered.slice(0, ordered.indexOf(placed))) };
    }),
    channelCount,
    channelMask: isPlaced && channelCount > 2 ? mask : undefined,
  };
}
