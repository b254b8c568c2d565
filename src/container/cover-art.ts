import { latin1 } from '../foundation/byte-reader.js';
import type { CoverArt } from './media-extractor.js';

const PICTURE_SIGNATURES = { 'image/jpeg': '\xff\xd8', 'image/png': '\x89PNG', 'image/gif': 'GIF8', 'image/bmp': 'BM' };

/** The picture type that ID3 and FLAC give to the front cover. */
export const FRONT_COVER_TYPE = 3;

/** `statedMime` counts only where the content does not tell, since taggers mislabel pictures. */
export function asPicture(data: Uint8Array, statedMime = ''): CoverArt | undefined {
  const start = latin1(data, 0, 4);
  const [mime = statedMime] =
    Object.entries(PICTURE_SIGNATURES).find(([, signature]) => start.startsWith(signature)) ?? [];
  return mime.startsWith('image/') ? { mime, data } : undefined;
}

/** Of the pictures of a file, keeps the first front cover, or else the first. */
export class CoverChoice {
  best: CoverArt | undefined;
  private hasFrontCover = false;

  offer(data: Uint8Array, isFrontCover: boolean, statedMime?: string): void {
    const picture = asPicture(data, statedMime);
    if (!picture || this.hasFrontCover || (this.best && !isFrontCover)) return;
    this.best = picture;
    this.hasFrontCover = isFrontCover;
  }
}
