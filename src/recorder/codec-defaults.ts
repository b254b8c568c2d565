import type { Size } from '../media/media-format.js';
import { Mime } from '../media/mime.js';
import type { PictureRequest, SoundShape } from './capture/capture-device.js';
import type { AudioSettings, VideoSettings } from './recording-plan.js';

const CIF: Size = { width: 352, height: 288 };
/** Players take these codecs to be BT.601, whatever the file says. */
const BT601_ONLY: readonly string[] = [Mime.VP8, Mime.H263, Mime.MPEG4];
const STUDIO_SOUND: SoundShape = { sampleRate: 48_000, channelCount: 2 };
const SPEECH_SOUND: Readonly<Record<string, SoundShape>> = {
  [Mime.AMR_NB]: { sampleRate: 8_000, channelCount: 1 },
  [Mime.AMR_WB]: { sampleRate: 16_000, channelCount: 1 },
};

/** Cameras give BT.601, which is kept. A screen gives RGB, and becomes BT.709 where the codec can say so. */
export function pictureRequest({ mime, size, frameRate }: VideoSettings, givesRgb: boolean): PictureRequest {
  return {
    size: size ?? (mime === Mime.H263 ? CIF : undefined),
    frameRate,
    matrix: givesRgb && !BT601_ONLY.includes(mime) ? 'bt709' : 'bt601',
  };
}

export function soundShape({ mime, sampleRate, channelCount }: AudioSettings): SoundShape {
  const usual = SPEECH_SOUND[mime] ?? STUDIO_SOUND;
  return { sampleRate: sampleRate ?? usual.sampleRate, channelCount: channelCount ?? usual.channelCount };
}
