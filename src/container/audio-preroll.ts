import { ticksToUs } from '../foundation/time.js';
import { MAX_RESERVOIR_BYTES } from '../media/codec-config/mpeg-audio.js';
import type { AudioFormat, MediaFormat } from '../media/media-format.js';
import { Mime } from '../media/mime.js';
import { AUDIO_PREROLL_US } from './media-extractor.js';

/** GSM feeds its own output back, at a gain of up to 1, so it forgets where it started far later than other codecs. */
const GSM_PREROLL_US = 5_000_000;
/** The overhead is a frame's header, CRC and side information, in stereo. */
const Layer3 = {
  MPEG1: { frames: 1152, leastBitRate: 32_000, overheadBytes: 38, reservoirBytes: MAX_RESERVOIR_BYTES },
  MPEG2: { frames: 576, leastBitRate: 8000, overheadBytes: 23, reservoirBytes: 255 },
} as const;
const LEAST_MPEG1_RATE = 32_000;
const LEAST_LAYER3_RATE = 8000;
/** The packet that holds the target, and the two whose sound is still in the filters then. */
const FILTERED_PACKETS = 3;

/** How long before a time its decoder has to start, where the container cannot tell from the packets themselves. */
export function audioPrerollUs(format: MediaFormat | undefined): number {
  if (format?.kind !== 'audio') return AUDIO_PREROLL_US;
  if (format.mime === Mime.GSM) return GSM_PREROLL_US;
  return format.mime === Mime.MP3 ? Math.max(AUDIO_PREROLL_US, reservoirUs(format)) : AUDIO_PREROLL_US;
}

/** Long enough for the smallest frames that the sample rate allows to fill the bit reservoir. */
function reservoirUs(format: AudioFormat): number {
  const sampleRate = Math.max(LEAST_LAYER3_RATE, format.sampleRate);
  const { frames, leastBitRate, overheadBytes, reservoirBytes } =
    Layer3[sampleRate >= LEAST_MPEG1_RATE ? 'MPEG1' : 'MPEG2'];
  const mainBytes = Math.max(1, Math.floor((frames * leastBitRate) / 8 / sampleRate) - overheadBytes);
  return ticksToUs((Math.ceil(reservoirBytes / mainBytes) + FILTERED_PACKETS) * frames, sampleRate);
}
