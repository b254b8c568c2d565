import type { Capabilities } from '../codec/list/capabilities.js';
import { whyUnsupported } from '../codec/list/match-format.js';
import { ticksToUs } from '../foundation/time.js';
import type { AudioFormat, MediaFormat, VideoFormat } from '../media/media-format.js';
import type { Packet, TestStream } from './test-stream.js';

const FRAME_RATE = 10;
/** More than two seconds' worth, so that it takes three groups. */
const PICTURE_COUNT = 25;
const SOUND_BUFFERS_PER_SECOND = 20;
const SIZES = [
  [176, 144],
  [640, 480],
  [1280, 720],
] as const;
const SAMPLE_RATES = [48_000, 44_100, 16_000, 8_000];

/** An encoder's input, in the first usual shape that its limits admit. Undefined if they admit none. */
export function rawStream(mime: string, capabilities: Capabilities): TestStream | undefined {
  const formats: MediaFormat[] = mime.startsWith('video/')
    ? SIZES.map(([width, height]) => ({ kind: 'video', mime, width, height, frameRate: FRAME_RATE }))
    : SAMPLE_RATES.flatMap((sampleRate) =>
        [2, 1].map((channelCount) => ({ kind: 'audio', mime, sampleRate, channelCount })),
      );
  const format = formats.find((each) => whyUnsupported(capabilities, each, []) === undefined);
  return (
    format && { direction: 'encoder', format, packets: format.kind === 'video' ? pictures(format) : sound(format) }
  );
}

/** A grey ramp that moves. */
function pictures({ width, height }: VideoFormat): Packet[] {
  return Array.from({ length: PICTURE_COUNT }, (_, number) => {
    const data = new Uint8Array((width * height * 3) / 2).fill(128);
    for (let at = 0; at < width * height; at++) data[at] = 16 + (((at % width) + 2 * number) % 220);
    return { data, timeUs: ticksToUs(number, FRAME_RATE), flags: 0 };
  });
}

/** A second of a 440 Hz tone. */
function sound({ sampleRate, channelCount }: AudioFormat): Packet[] {
  const frames = sampleRate / SOUND_BUFFERS_PER_SECOND;
  return Array.from({ length: SOUND_BUFFERS_PER_SECOND }, (_, number) => {
    const samples = Float32Array.from({ length: frames * channelCount }, (_, at) => {
      const frame = number * frames + Math.floor(at / channelCount);
      return 0.3 * Math.sin((2 * Math.PI * 440 * frame) / sampleRate);
    });
    return { data: new Uint8Array(samples.buffer), timeUs: ticksToUs(number * frames, sampleRate), flags: 0 };
  });
}
