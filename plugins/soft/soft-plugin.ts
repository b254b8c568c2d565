import { Mime } from '../../src/media/mime.js';
import type { OMXPlugin } from '../../src/omx/omx-plugin.js';
import { decoderRole, encoderRole } from '../../src/omx/roles.js';
import type { AudioCodecFactory } from './audio-codec.js';
import { SOFT_BACKEND, SoftAudioDecoder } from './soft-audio-decoder.js';
import { SoftAudioEncoder, type AudioEncoderFactory } from './soft-audio-encoder.js';

const loadMpegAudio = async (): Promise<AudioCodecFactory> =>
  (await import('./mpeg-audio/mpeg-audio-codec.js')).mpegAudioCodec;

const COMPONENTS = new Map<string, { mime: string; load(): Promise<AudioCodecFactory> }>([
  ['OMX.acodec.mp1.decoder', { mime: Mime.MP1, load: loadMpegAudio }],
  ['OMX.acodec.mp2.decoder', { mime: Mime.MP2, load: loadMpegAudio }],
  ['OMX.acodec.mp3.decoder', { mime: Mime.MP3, load: loadMpegAudio }],
  ['OMX.acodec.aac.decoder', { mime: Mime.AAC, load: async () => (await import('./aac/aac-codec.js')).aacCodec }],
  [
    'OMX.acodec.aac.core.decoder',
    { mime: Mime.AAC, load: async () => (await import('./aac/aac-codec.js')).aacCoreCodec },
  ],
  ['OMX.acodec.raw.decoder', { mime: Mime.PCM, load: async () => (await import('./raw/raw-codec.js')).rawCodec }],
  [
    'OMX.acodec.g711.alaw.decoder',
    { mime: Mime.G711_ALAW, load: async () => (await import('./g711/g711-codec.js')).aLawCodec },
  ],
  [
    'OMX.acodec.g711.mlaw.decoder',
    { mime: Mime.G711_MLAW, load: async () => (await import('./g711/g711-codec.js')).muLawCodec },
  ],
  ['OMX.acodec.flac.decoder', { mime: Mime.FLAC, load: async () => (await import('./flac/flac-codec.js')).flacCodec }],
  [
    'OMX.acodec.vorbis.decoder',
    { mime: Mime.VORBIS, load: async () => (await import('./vorbis/vorbis-codec.js')).vorbisCodec },
  ],
  ['OMX.acodec.gsm.decoder', { mime: Mime.GSM, load: async () => (await import('./gsm/gsm-codec.js')).gsmCodec }],
  [
    'OMX.acodec.adpcm.ima.decoder',
    { mime: Mime.ADPCM_IMA, load: async () => (await import('./adpcm/ima-codec.js')).imaCodec },
  ],
  [
    'OMX.acodec.adpcm.ms.decoder',
    { mime: Mime.ADPCM_MS, load: async () => (await import('./adpcm/ms-codec.js')).msAdpcmCodec },
  ],
]);

const ENCODERS = new Map<string, { mime: string; load(): Promise<AudioEncoderFactory> }>([
  ['OMX.acodec.raw.encoder', { mime: Mime.PCM, load: async () => (await import('./raw/raw-encoder.js')).rawEncoder }],
  [
    'OMX.acodec.flac.encoder',
    { mime: Mime.FLAC, load: async () => (await import('./flac/flac-encoder.js')).flacEncoder },
  ],
]);

const H264_DECODER = 'OMX.acodec.h264.decoder';
const H264_BACKEND = 'WebAssembly';

/** Our own codecs, which need nothing but Node. */
export const softPlugin: OMXPlugin = {
  rolesOf(name) {
    if (name === H264_DECODER) return [decoderRole(Mime.H264)];
    const encoder = ENCODERS.get(name);
    if (encoder) return [encoderRole(encoder.mime)];
    const component = COMPONENTS.get(name);
    return component && [decoderRole(component.mime)];
  },
  statusOf: (name) =>
    Promise.resolve({ available: true, backend: name === H264_DECODER ? H264_BACKEND : SOFT_BACKEND }),
  async createComponent(context) {
    if (context.name === H264_DECODER) {
      return new (await import('./h264/soft-h264-decoder.js')).SoftH264Decoder(context, H264_BACKEND);
    }
    const encoder = ENCODERS.get(context.name);
    if (encoder) return new SoftAudioEncoder(context, await encoder.load());
    return new SoftAudioDecoder(context, await COMPONENTS.get(context.name)!.load());
  },
};
