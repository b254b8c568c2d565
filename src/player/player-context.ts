import type { CodecPreferences } from '../codec/list/choose-components.js';
import type { MediaCodecList } from '../codec/list/media-codec-list.js';
import type { CodecEnvironment } from '../omx/omx-node.js';
import type { PlaybackStats } from './playback-stats.js';

/** What the parts of one player share. */
export interface PlayerContext {
  readonly environment: CodecEnvironment;
  readonly codecList: MediaCodecList;
  readonly preferences: CodecPreferences;
  /** Present everything as fast as it decodes, and drop nothing. */
  readonly untimed: boolean;
  readonly stats: PlaybackStats;
}
