import { FLAC_STREAM_INFO_BYTES } from './flac.js';

/** What a native stream starts with. Its metadata blocks follow (RFC 9639, 8.1). */
export const FLAC_MARKER = 'fLaC';
/** The flag for the last block with the type in one byte, and the size of the body in three. */
export const FLAC_BLOCK_HEADER_BYTES = 4;
export const IS_LAST_FLAC_BLOCK = 0x80;
/** Of the body of STREAMINFO, which is the first block, from the marker. */
export const FLAC_STREAM_INFO_OFFSET = FLAC_MARKER.length + FLAC_BLOCK_HEADER_BYTES;

export const FlacBlockType = {
  STREAM_INFO: 0,
  PADDING: 1,
  SEEK_TABLE: 3,
  COMMENTS: 4,
  CUE_SHEET: 5,
  PICTURE: 6,
} as const;

export const flacBlockTypeOf = (firstByte: number): number => firstByte & ~IS_LAST_FLAC_BLOCK;

/** The metadata of a stream that has nothing but STREAMINFO. */
export function buildSoleFlacBlock(streamInfo: Uint8Array): Uint8Array {
  const header = [IS_LAST_FLAC_BLOCK | FlacBlockType.STREAM_INFO, 0, 0, FLAC_STREAM_INFO_BYTES];
  return Uint8Array.of(...header, ...streamInfo.subarray(0, FLAC_STREAM_INFO_BYTES));
}
