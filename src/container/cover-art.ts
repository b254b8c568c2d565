import { latin1 } from '../foundation/byte-reader.js';
import type { CoverArt } from './media-extractor.js';

const PICTURE_SIGNATURES = { 'image/jpeg': '\xff\xd8', 'image/png': '\x89PNG', 'image/gif': 'GIF8', 'image/bmp': 'BM' };

/** By content, since taggers mislabel pictures. */
export function asPicture(data: Uint8Array): CoverArt | undefined {
  const start = latin1(data, 0, 4);
  const [mime] = Object.entries(PICTURE_SIGNATURES).find(([, signature]) => start.startsWith(signature)) ?? [];
  return mime === undefined ? undefined : { mime, data };
}
