import type { SyncSeekMode } from '../media-extractor.js';
import type { AudioTrackReader } from './audio-track-reader.js';
import type { Block } from './block.js';
import { INTERLEAVE_NS, type BlockFinder } from './block-finder.js';
import { NS_PER_US } from './nanoseconds.js';
import type { VideoTrackReader } from './video-track-reader.js';

/** Where one track goes on after a seek. */
export interface Resumption {
  readonly clusterPosition: number;
  /** Its blocks before this are passed over. */
  readonly position: number;
  /** The block before, for a codec whose times depend on it. */
  readonly history?: Block;
}

export interface VideoLanding {
  readonly sync: Block;
  /** The track is not yet, or no longer, present at the time asked for. */
  readonly isOutside: boolean;
}

/** Gives undefined for a track that has no sync sample at all. */
export async function findVideoLanding(
  finder: BlockFinder,
  video: VideoTrackReader,
  timeUs: number,
  mode: SyncSeekMode,
): Promise<VideoLanding | undefined> {
  const { number, codecDelayNs } = video.entry;
  const isSync = (block: Block): boolean => video.isSync(block);
  // Times are rounded to the microsecond: half of one either way is still the same time.
  const timeNs = timeUs * NS_PER_US + codecDelayNs;
  const { before, latest, goesOn, searchedFrom } = await finder.around(number, timeNs + NS_PER_US / 2 - 1, isSync);
  const isSettled = before && (mode === 'previousSync' || video.timeUs(before) === timeUs);
  const after = isSettled ? undefined : await finder.after(number, timeNs, isSync, searchedFrom);
  const isNearer = !before || (after && video.timeUs(after) - timeUs < timeUs - video.timeUs(before));
  const sync = (mode === 'nextSync' || isNearer ? after : before) ?? before;
  return sync && { sync, isOutside: !latest || (!goesOn && timeUs >= video.endUs(latest)) };
}

export async function findAudioResumption(
  finder: BlockFinder,
  audio: AudioTrackReader,
  timeUs: number,
): Promise<Resumption> {
  const { number } = audio.entry;
  const timeNs = audio.storedTimeUs(timeUs - audio.seekPreRollUs) * NS_PER_US;
  // The search is cut short so that a track which ended long ago does not have the whole file read for it.
  const { before, searchedFrom } = await finder.around(number, timeNs, () => true, INTERLEAVE_NS * 2);
  if (!before) return { clusterPosition: searchedFrom, position: searchedFrom };
  if (!audio.needsHistory) return before;
  const isEarlier = (block: Block): boolean => block.position < before.position;
  return { ...before, history: (await finder.around(number, before.timeNs, isEarlier, INTERLEAVE_NS)).before };
}
