import { Mime } from '../media/mime.js';

/** The codec part of a role, where it is not simply the MIME subtype. */
const ROLE_CODECS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    [Mime.AAC]: 'aac',
    [Mime.AMR_NB]: 'amrnb',
    [Mime.AMR_WB]: 'amrwb',
    [Mime.G711_ALAW]: 'g711alaw',
    [Mime.G711_MLAW]: 'g711mlaw',
    [Mime.MP1]: 'mp1',
    [Mime.MP2]: 'mp2',
    [Mime.MP3]: 'mp3',
    [Mime.AV1]: 'av1',
    [Mime.H263]: 'h263',
    [Mime.MPEG4]: 'mpeg4',
    [Mime.VP8]: 'vp8',
    [Mime.VP9]: 'vp9',
  }),
);

export type CodecDirection = 'decoder' | 'encoder';

export const decoderRole = (mime: string): string => codecRole('decoder', mime);
export const encoderRole = (mime: string): string => codecRole('encoder', mime);

/** The OMX role for a type: decoding `audio/mpeg` gives `audio_decoder.mp3`. */
export function codecRole(direction: CodecDirection, mime: string): string {
  const [kind = '', subtype = ''] = mime.split('/');
  return `${kind}_${direction}.${ROLE_CODECS.get(mime) ?? subtype}`;
}
