import type { VideoFormat } from '../../src/media/media-format.js';
import { Mime } from '../../src/media/mime.js';
import { AvcNalType, avcLengthBytes, avcNalTypeOf, avcSampleUnits } from '../../src/media/nal-units.js';
import type { Packet } from '../../src/media/replay-log.js';

const END_OF_SEQUENCE = 10;

/**
 * A packet to put between the first two of a run, if there is one that gets the first picture out at once.
 *
 * ffmpeg's H.264 decoder holds a picture back until it has decoded as many more as might be shown before it. A packet of
 * nothing but an end-of-sequence unit has it give up the earliest one that it holds, and changes nothing else. That is
 * right for a whole IDR frame that no picture leads.
 */
export function keyFrameRelease(track: VideoFormat, first: Packet, second: Packet): Packet | undefined {
  if (track.mime !== Mime.H264 || track.hasDecodeTimes || second.timeUs <= first.timeUs + 1) return undefined;
  const units = avcSampleUnits(first.data, track.codecConfig);
  if (!units.some((unit) => avcNalTypeOf(unit) === AvcNalType.IDR_SLICE)) return undefined;
  // A length of one and a start code end alike.
  const data = Uint8Array.of(0, 0, 0, 1, END_OF_SEQUENCE).subarray(4 - (avcLengthBytes(track.codecConfig) ?? 4));
  return { data, timeUs: first.timeUs + 1, isSync: false };
}
