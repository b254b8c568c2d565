import type { CodecPreferences } from '../codec/list/choose-components.js';
import type { MediaCodecList } from '../codec/list/media-codec-list.js';
import type { CodecEnvironment } from '../omx/omx-node.js';
import type { PlaybackStats } from './playback-stats.js';

/** What decides which component a track gets. */
export interface CodecChoiceContext {
  readonly environment: CodecEnvironment;
  readonly codecList: MediaCodecList;
  readonly preferences: CodecPreferences;
}

/** What the parts of one player share. */
export interface PlayerContext extends CodecChoiceContext {
  /** Present everything as fast as it decodes, and drop nothing. */
  readonly untimed: boolean;
  /** Which of an input's audio tracks to begin with, counted from 1. */
  readonly audioTrackNumber?: number;
  readonly stats: PlaybackStats;
}
