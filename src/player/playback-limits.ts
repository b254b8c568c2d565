import { US_PER_SECOND } from '../foundation/time.js';

export const SPEED_LIMITS = { min: 0.25, max: 4 } as const;
export const MAX_VOLUME_PERCENT = 200;
/** Either way. The source holds what lies between the two tracks, and its queues end at 15 s. */
export const MAX_AUDIO_DELAY_US = 10 * US_PER_SECOND;
