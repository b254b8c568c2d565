import type { MediaFormat } from '../../media/media-format.js';

/** No codec reorders further than this. */
export const MAX_REORDER_FRAMES = 16;
/** PCM is indexed a frame at a time, and is handed on in this many groups a second. */
const PCM_GROUPS_PER_SECOND = 25;

/** Where a sample is and when. Times are in ticks of the track's timescale. */
export interface IndexedSample {
  /** The index of the sample that follows: a group of PCM frames spans many. */
  readonly nextIndex: number;
  readonly position: number;
  readonly sizeBytes: number;
  readonly decodeTime: number;
  readonly presentationTime: number;
  readonly duration: number;
  readonly isSync: boolean;
  /** Which sample description applies, from 0. */
  readonly description: number;
}

/** The samples of one track in moov or in one moof, in decoding order, worked out from the raw tables on demand. */
export interface SampleList {
  readonly length: number;
  /** The decoding time of the first sample, and the one that follows the last. */
  readonly startTime: number;
  readonly endTime: number;
  /** The end of the sample that is presented last. */
  readonly presentationEnd: number;
  /** Undefined past the end. Quickest in ascending order. */
  at(index: number): IndexedSample | undefined;
  /** The index of the last sync sample that is presented at or before `time`. */
  syncAtOrBefore(time: number): number | undefined;
  /** The index of the first sync sample from `index` on. */
  syncFrom(index: number): number | undefined;
}

/** Up to `count` samples from `index` on. */
export function takeSamples(list: SampleList, index: number, count: number): IndexedSample[] {
  const samples: IndexedSample[] = [];
  for (let sample; samples.length < count && (sample = list.at(index)); index = sample.nextIndex) samples.push(sample);
  return samples;
}

export interface PcmGrouping {
  readonly frameBytes: number;
  readonly groupFrames: number;
}

/** Defined for sound whose frames all have one size: linear PCM and G.711. */
export function pcmGrouping(format: MediaFormat | undefined): PcmGrouping | undefined {
  if (format?.kind !== 'audio' || !format.blockAlignBytes) return undefined;
  return { frameBytes: format.blockAlignBytes, groupFrames: Math.ceil(format.sampleRate / PCM_GROUPS_PER_SECOND) || 1 };
}
