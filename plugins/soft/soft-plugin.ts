import { Mime } from '../../src/media/mime.js';
import type { OMXComponent } from '../../src/omx/omx-component.js';
import type { ComponentContext, OMXPlugin } from '../../src/omx/omx-plugin.js';
import { decoderRole, encoderRole } from '../../src/omx/roles.js';
import type { AudioCodecFactory } from './audio-codec.js';
import type { AudioEncoderFactory } from './audio-encoder.js';

/** Where its inner loops run. */
type Backend = 'TypeScript' | 'WebAssembly';

interface SoftComponent {
  readonly role: string;
  readonly backend: Backend;
  create(context: ComponentContext): Promise<OMXComponent>;
}

function audioDecoder(mime: string, backend: Backend, load: () => Promise<AudioCodecFactory>): SoftComponent {
  return {
    role: decoderRole(mime),
    backend,
    create: async (context) =>
      new (await import('./soft-audio-decoder.js')).SoftAudioDecoder(context, await load(), backend),
  };
}

function audioEncoder(mime: string, backend: Backend, load: () => Promise<AudioEncoderFactory>): SoftComponent {
  return {
    role: encoderRole(mime),
    backend,
    create: async (context) =>
      new (await import('./soft-audio-encoder.js')).SoftAudioEncoder(context, await load(), backend),
  };
}

const mpegAudio = (mime: string): SoftComponent =>
  audioDecoder(mime, 'WebAssembly', async () => (await import('./mpeg-audio/mpeg-audio-codec.js')).mpegAudioCodec);

const h264: SoftComponent = {
  role: decoderRole(Mime.H264),
  backend: 'WebAssembly',
  create: async (context) => new (await import('./h264/soft-h264-decoder.js')).SoftH264Decoder(context, h264.backend),
};

/** By what follows `OMX.acodec.` in the name. */
// prettier-ignore
const COMPONENTS: ReadonlyMap<string, SoftComponent> = new Map(Object.entries({
  'h264.decoder': h264,
  'mp1.decoder': mpegAudio(Mime.MP1),
  'mp2.decoder': mpegAudio(Mime.MP2),
  'mp3.decoder': mpegAudio(Mime.MP3),
  'aac.decoder': audioDecoder(Mime.AAC, 'WebAssembly', async () => (await import('./aac/aac-codec.js')).aacCodec),
  'aac.core.decoder': audioDecoder(Mime.AAC, 'WebAssembly', async () => (await import('./aac/aac-codec.js')).aacCoreCodec),
  'flac.decoder': audioDecoder(Mime.FLAC, 'WebAssembly', async () => (await import('./flac/flac-codec.js')).flacCodec),
  'vorbis.decoder': audioDecoder(Mime.VORBIS, 'WebAssembly', async () => (await import('./vorbis/vorbis-codec.js')).vorbisCodec),
  'gsm.decoder': audioDecoder(Mime.GSM, 'WebAssembly', async () => (await import('./gsm/gsm-codec.js')).gsmCodec),
  'raw.decoder': audioDecoder(Mime.PCM, 'TypeScript', async () => (await import('./raw/raw-codec.js')).rawCodec),
  'g711.alaw.decoder': audioDecoder(Mime.G711_ALAW, 'TypeScript', async () => (await import('./g711/g711-codec.js')).aLawCodec),
  'g711.mlaw.decoder': audioDecoder(Mime.G711_MLAW, 'TypeScript', async () => (await import('./g711/g711-codec.js')).muLawCodec),
  'adpcm.ima.decoder': audioDecoder(Mime.ADPCM_IMA, 'TypeScript', async () => (await import('./adpcm/ima-codec.js')).imaCodec),
  'adpcm.ms.decoder': audioDecoder(Mime.ADPCM_MS, 'TypeScript', async () => (await import('./adpcm/ms-codec.js')).msAdpcmCodec),
  'raw.encoder': audioEncoder(Mime.PCM, 'TypeScript', async () => (await import('./raw/raw-encoder.js')).rawEncoder),
  'flac.encoder': audioEncoder(Mime.FLAC, 'TypeScript', async () => (await import('./flac/flac-encoder.js')).flacEncoder),
}).map(([key, component]) => [`OMX.acodec.${key}`, component]));

/** Our own codecs, which need nothing but Node. */
export const softPlugin: OMXPlugin = {
  rolesOf(name) {
    const component = COMPONENTS.get(name);
    return component && [component.role];
  },
  statusOf: (name) => Promise.resolve({ available: true, backend: COMPONENTS.get(name)!.backend }),
  createComponent: (context) => COMPONENTS.get(context.name)!.create(context),
};
