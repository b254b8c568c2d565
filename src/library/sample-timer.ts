import { US_PER_SECOND } from '../foundation/time.js';
import type { MediaFormat, VideoFormat } from '../media/media-format.js';
import { Mime } from '../media/mime.js';
import { DEFAULT_FRAME_RATE } from '../recorder/capture/capture-device.js';
import { sampleTiming, type SampleTiming } from '../recorder/sample-timing.js';

/** The most that each codec can reorder, for a track that does not say. */
const MAX_REORDER_FRAMES: Readonly<Record<string, number>> = { [Mime.H264]: 16, [Mime.HEVC]: 16, [Mime.MPEG4]: 1 };

/** Works out decoding times and durations from the samples of a track alone, given in decoding order. */
export function sampleTimer(format: MediaFormat): SampleTiming {
  return format.kind === 'audio' ? sampleTiming(format, []) : pictureTimer(format);
}

/** A picture is decoded when the earliest of those still waiting is shown. The wait begins full of made-up ones. */
function pictureTimer(format: VideoFormat): SampleTiming {
  const { frameRate = DEFAULT_FRAME_RATE, reorderFrames = MAX_REORDER_FRAMES[format.mime] ?? 0 } = format;
  const durationUs = Math.round(US_PER_SECOND / frameRate);
  let waitingUs: number[] | undefined;
  return (_, timeUs) => {
    waitingUs ??= Array.from({ length: reorderFrames }, (_, index) => timeUs - (index + 1) * durationUs);
    waitingUs.push(timeUs);
    return { decodeTimeUs: waitingUs.sort((a, b) => b - a).pop()!, durationUs };
  };
}
