import { findFfmpeg, requireDecoder, type Ffmpeg } from '../../src/ffmpeg/find-ffmpeg.js';
import { describeError } from '../../src/foundation/errors.js';
import type { OMXPlugin } from '../../src/omx/omx-plugin.js';
import { decoderRole } from '../../src/omx/roles.js';
import { FFMPEG_CODECS, type FfmpegCodec } from './codec-table.js';
import { describeBackend, probedAccelerator } from './hardware.js';

function codecOf(name: string): FfmpegCodec | undefined {
  return FFMPEG_CODECS.get(/^OMX\.ffmpeg\.(.+)\.decoder$/.exec(name)?.[1] ?? '');
}

async function requireSupport(name: string): Promise<{ ffmpeg: Ffmpeg; codec: FfmpegCodec }> {
  const ffmpeg = await findFfmpeg();
  const codec = codecOf(name)!;
  if (codec.name !== undefined) requireDecoder(ffmpeg, codec.name);
  return { ffmpeg, codec };
}

/** Decoders that run in an ffmpeg process. */
export const ffmpegPlugin: OMXPlugin = {
  rolesOf(name) {
    const codec = codecOf(name);
    return codec && [decoderRole(codec.mime)];
  },

  async statusOf(name) {
    try {
      const { ffmpeg, codec } = await requireSupport(name);
      return { available: true, backend: describeBackend(ffmpeg, probedAccelerator(ffmpeg, codec) ?? undefined) };
    } catch (error) {
      return { available: false, reason: describeError(error) };
    }
  },

  async createComponent(context) {
    const { ffmpeg, codec } = await requireSupport(context.name);
    return codec.mime.startsWith('video/')
      ? new (await import('./video-decoder.js')).FfmpegVideoDecoder(context, ffmpeg, codec)
      : new (await import('./audio-decoder.js')).FfmpegAudioDecoder(context, ffmpeg, codec);
  },
};
