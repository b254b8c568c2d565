import type { Transitions } from '../foundation/state-machine.js';

export type MediaPlayerState =
  | 'Idle'
  | 'Initialized'
  | 'Preparing'
  | 'Prepared'
  | 'Started'
  | 'Paused'
  | 'Stopped'
  | 'PlaybackComplete'
  | 'Error'
  | 'End';

export const TRANSITIONS: Transitions<MediaPlayerState> = {
  Idle: ['Initialized', 'End'],
  Initialized: ['Preparing', 'Idle', 'End'],
  Preparing: ['Prepared', 'Error', 'Idle', 'End'],
  Prepared: ['Started', 'Stopped', 'Error', 'Idle', 'End'],
  Started: ['Paused', 'PlaybackComplete', 'Stopped', 'Error', 'Idle', 'End'],
  Paused: ['Started', 'PlaybackComplete', 'Stopped', 'Error', 'Idle', 'End'],
  PlaybackComplete: ['Started', 'Stopped', 'Error', 'Idle', 'End'],
  Stopped: ['Preparing', 'Idle', 'End'],
  Error: ['Initialized', 'Idle', 'End'],
  End: [],
};

/** The states in which there is a prepared input. */
export const PLAYABLE = ['Prepared', 'Started', 'Paused', 'PlaybackComplete'] as const;
