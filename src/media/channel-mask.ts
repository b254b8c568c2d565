/**
 * Mono, stereo, 3.0, 4.0, 5.0, 5.1, 6.1 and 7.1. These are ffmpeg's guesses too, but for three channels: its 2.1 would
 * leave the third out of a downmix.
 */
const USUAL_MASKS = [0x4, 0x3, 0x7, 0x107, 0x37, 0x3f, 0x70f, 0x63f];

/** The speaker positions of sound that states none, as in AudioFormat. Undefined beyond eight channels. */
export function usualChannelMask(channelCount: number): number | undefined {
  return USUAL_MASKS[channelCount - 1];
}
