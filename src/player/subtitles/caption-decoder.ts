import { decodeTextFile } from '../../foundation/legacy-text.js';
import type { Caption, TextFormat } from '../../media/timed-text.js';
import { AssDecoder } from './ass-decoder.js';
import { decodeTx3g, decodeWvtt } from './mp4-text.js';
import { decodeSubRip, decodeWebVtt } from './tagged-text.js';

/** Takes any bytes, and shows what it can of them. */
export type CaptionDecoder = (data: Uint8Array) => Caption[];

export function createCaptionDecoder({ syntax, config }: TextFormat): CaptionDecoder {
  // Some muxers end the text with a NUL, and some copy a file in without converting it.
  const textOf = (data: Uint8Array): string => decodeTextFile(data.at(-1) === 0 ? data.subarray(0, -1) : data);
  switch (syntax) {
    case 'subrip':
      return (data) => decodeSubRip(textOf(data));
    case 'webvtt':
      return (data) => {
        const [, settings = '', ...lines] = textOf(data).split(/\r?\n/);
        return decodeWebVtt(lines.join('\n'), settings);
      };
    case 'ass': {
      const decoder = new AssDecoder(config ? textOf(config) : '');
      return (data) => decoder.decode(textOf(data));
    }
    case 'tx3g':
      return (data) => decodeTx3g(data, config);
    case 'wvtt':
      return decodeWvtt;
  }
}
