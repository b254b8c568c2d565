import { MediaError } from '../foundation/errors.js';
import type { MediaFormat } from '../media/media-format.js';
import type { MediaSample } from '../media/media-sample.js';
import type { Surface, VideoFrame } from '../media/surface.js';
import { configureFirstCandidate } from './decoder-candidates.js';
import { DecoderSession } from './decoder-session.js';
import type { CodecChoiceContext } from './player-context.js';

/** What it takes to decode one picture. */
export interface StillSource {
  readonly format: MediaFormat;
  /** From a sync sample on. */
  readonly samples: readonly MediaSample[];
  readonly timeUs: number;
}

/** Decodes one picture on a codec of its own, so that playback is not disturbed. The frame is the caller's to keep. */
export async function decodeStill(
  context: CodecChoiceContext,
  { format, samples, timeUs }: StillSource,
  frameRequest: Surface['frameRequest'],
): Promise<VideoFrame> {
  const codec = await configureFirstCandidate(context, format, requestOnly(frameRequest), new Map());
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
