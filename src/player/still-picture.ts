import type { CoverArt } from '../container/media-extractor.js';
import { MediaError } from '../foundation/errors.js';
import type { MediaFormat } from '../media/media-format.js';
import type { MediaSample } from '../media/media-sample.js';
import { Mime } from '../media/mime.js';
import { FULL_CHROMA_FORMATS } from '../media/pixel-format.js';
import type { Surface, VideoFrame } from '../media/surface.js';
import { configureFirstCandidate } from './decoder-candidates.js';
import { DecoderSession } from './decoder-session.js';
import type { CodecChoiceContext } from './player-context.js';

/** Its shape is not known before it is decoded. A Surface goes by the source's size, so it shows the right shape all the same. */
const COVER_SIZE = { width: 720, height: 720 };
/** The smallest: ffmpeg takes a JPEG that is much lower than its track for one field of two. */
const UNKNOWN_SIZE = { width: 2, height: 2 };

/** What it takes to decode one picture. */
export interface StillSource {
  readonly format: MediaFormat;
  /** From a sync sample on. */
  readonly samples: readonly MediaSample[];
  readonly timeUs: number;
}

export function decodeFullPicture(context: CodecChoiceContext, source: StillSource): Promise<VideoFrame> {
  return decodeStill(context, source, () => ({ pixelFormats: FULL_CHROMA_FORMATS, deinterlace: true }));
}

export function decodeCover(
  context: CodecChoiceContext,
  { mime, data }: CoverArt,
  surface: Surface,
): Promise<VideoFrame> {
  const codec =
    mime === 'image/jpeg' ? { mime: Mime.MJPEG } : { mime: Mime.VIDEO_OTHER, codecName: mime.slice('image/'.length) };
  const format = { kind: 'video', ...codec, ...UNKNOWN_SIZE } as const;
  const segment = { format, startUs: 0, endUs: Infinity };
  const samples = [{ kind: 'sample', trackIndex: 0, segment, data, timeUs: 0, isSync: true } as const];
  return decodeStill(context, { format, samples, timeUs: 0 }, (geometry) => ({
    pixelFormats: surface.frameRequest(geometry).pixelFormats,
    size: COVER_SIZE,
  }));
}

/** Decodes one picture on a codec of its own, so that playback is not disturbed. The frame is the caller's to keep. */
async function decodeStill(
  context: CodecChoiceContext,
  { format, samples, timeUs }: StillSource,
  frameRequest: Surface['frameRequest'],
): Promise<VideoFrame> {
  const codec = await configureFirstCandidate(context, format, requestOnly(frameRequest));
  const unsent = [...samples];
  let session: DecoderSession | undefined;
  return new Promise<VideoFrame>((resolve, reject) => {
    session = new DecoderSession(codec, format, {
      onWantsInput: () => {
        while (session?.wantsInput) {
          const sample = unsent.shift();
          if (sample) session.queueSample(sample);
          else session.queueEndOfStream();
        }
      },
      onOutput: (buffer) => {
        if (buffer.format.kind === 'picture' && buffer.timeUs >= timeUs) {
          resolve({ timeUs, format: buffer.format, data: new Uint8Array(buffer.data) });
        }
        buffer.release();
      },
      onFormat: () => undefined,
      onWarning: () => undefined,
      onDrained: () => reject(new MediaError('codec', 'the picture could not be decoded')),
      onError: reject,
    });
  }).finally(() => session?.retire());
}

/** The picture is read from its buffer, so this Surface only says what it should be like. */
function requestOnly(frameRequest: Surface['frameRequest']): Surface {
  return { name: 'still', frameRequest, queueFrame: () => Promise.resolve('skipped'), close: () => Promise.resolve() };
}
