import { findFfmpeg } from '../../../src/ffmpeg/find-ffmpeg.js';
import { describeError } from '../../../src/foundation/errors.js';
import type { OMXPlugin } from '../../../src/omx/omx-plugin.js';
import { encoderRole } from '../../../src/omx/roles.js';
import { AUDIO_ENCODINGS, VIDEO_ENCODINGS, type FfmpegEncoding } from './encoder-table.js';
import { describeImplementation, installedImplementations } from './installed-encoders.js';

const byComponentName = <Encoding>(table: Readonly<Record<string, Encoding>>): ReadonlyMap<string, Encoding> =>
  new Map(Object.entries(table).map(([key, encoding]) => [`OMX.ffmpeg.${key}.encoder`, encoding]));

const VIDEO = byComponentName(VIDEO_ENCODINGS);
const AUDIO = byComponentName(AUDIO_ENCODINGS);

const encodingOf = (name: string): FfmpegEncoding<never> | undefined => VIDEO.get(name) ?? AUDIO.get(name);

/** Encoders that run in an ffmpeg process. */
export const ffmpegEncoderPlugin: OMXPlugin = {
  rolesOf(name) {
    const encoding = encodingOf(name);
    return encoding && [encoderRole(encoding.mime)];
  },

  async statusOf(name) {
    try {
      const ffmpeg = await findFfmpeg();
      const installed = await installedImplementations(ffmpeg, encodingOf(name)!);
      // Whether hardware works depends on the format, so it shows only in a recording.
      const sure = installed.find(({ hardware }) => hardware === undefined) ?? installed[0]!;
      return { available: true, backend: describeImplementation(ffmpeg, sure) };
    } catch (error) {
      return { available: false, reason: describeError(error) };
    }
  },

  async createComponent(context) {
    const ffmpeg = await findFfmpeg();
    const video = VIDEO.get(context.name);
    return video
      ? new (await import('./video-encoder.js')).FfmpegVideoEncoder(context, ffmpeg, video)
      : new (await import('./audio-encoder.js')).FfmpegAudioEncoder(context, ffmpeg, AUDIO.get(context.name)!);
  },
};
