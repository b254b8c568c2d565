import { ticksToUs, US_PER_SECOND } from '../foundation/time.js';
import { parseFlacFrameHeader } from '../media/codec-config/flac.js';
import { opusPacketFrames } from '../media/codec-config/opus.js';
import { parseVorbisConfig, VorbisPacketTimer } from '../media/codec-config/vorbis.js';
import type { AudioFormat, MediaFormat, VideoFormat } from '../media/media-format.js';
import { Mime } from '../media/mime.js';

const AAC_PACKET_FRAMES = 1024;
const AMR_PACKETS_PER_SECOND = 50;

/** Gives what an encoder's next packet does not say of itself. */
export type SampleTiming = (packet: Uint8Array, timeUs: number) => { decodeTimeUs: number; durationUs: number };

/** `inputTimesUs` holds the times of the pictures that have gone into the encoder, and is emptied as they come out. */
export function sampleTiming(format: MediaFormat, inputTimesUs: number[]): SampleTiming {
  if (format.kind === 'video') return pictureTiming(format, inputTimesUs);
  const framesOf = packetMeasure(format);
  return (packet, timeUs) => ({ decodeTimeUs: timeUs, durationUs: ticksToUs(framesOf(packet), format.sampleRate) });
}

/** The nth packet is decoded at the time of the picture that went in `reorderFrames` before the nth. */
function pictureTiming({ frameRate = 1, reorderFrames = 0 }: VideoFormat, inputTimesUs: number[]): SampleTiming {
  const durationUs = Math.round(US_PER_SECOND / frameRate);
  for (let count = 0; count < reorderFrames; count++) inputTimesUs.unshift(inputTimesUs[0]! - durationUs);
  return (_, timeUs) => {
    // Should the encoder skip a picture, its time is left over.
    while (reorderFrames === 0 && inputTimesUs[0]! < timeUs) inputTimesUs.shift();
    return { decodeTimeUs: Math.min(inputTimesUs.shift() ?? timeUs, timeUs), durationUs };
  };
}

function packetMeasure({
  mime,
  sampleRate,
  codecConfig,
  blockAlignBytes = 1,
}: AudioFormat): (packet: Uint8Array) => number {
  switch (mime) {
    case Mime.AAC:
      return () => AAC_PACKET_FRAMES;
    case Mime.AMR_NB:
    case Mime.AMR_WB:
      return () => sampleRate / AMR_PACKETS_PER_SECOND;
    case Mime.OPUS:
      return opusPacketFrames;
    case Mime.FLAC:
      return (packet) => parseFlacFrameHeader(packet)?.blockFrames ?? 0;
    case Mime.VORBIS: {
      const timer = new VorbisPacketTimer(parseVorbisConfig(codecConfig ?? new Uint8Array(0)));
      return (packet) => timer.measure(packet);
    }
    default:
      return (packet) => packet.length / blockAlignBytes;
  }
}
