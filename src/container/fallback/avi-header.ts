import { ByteReader } from '../../foundation/byte-reader.js';
import type { AudioFormat } from '../../media/media-format.js';
import { FormatTag } from '../wav/fmt-chunk.js';

const BITMAP_BITS_OFFSET = 14;

/** What decoders need to know of a stream, and ffmpeg tells in no other way than in an AVI header. */
export type BlockLayout = Pick<AudioFormat, 'codedBits' | 'blockAlignBytes' | 'bitRate' | 'channelMask'>;

/** The layout of each stream, from a header that ffmpeg has written. */
export function readAviLayouts(header: Uint8Array): BlockLayout[] {
  const reader = new ByteReader(header, 'the stream description', true);
  const layouts: BlockLayout[] = [];
  let streamType = '';
  while (reader.remaining > 0) {
    const id = reader.latin1(4);
    const sizeBytes = reader.u32();
    if (id === 'RIFF' || id === 'LIST') {
      if (reader.latin1(4) === 'movi') break;
      continue;
    }
    const chunk = new ByteReader(reader.bytes(sizeBytes + (sizeBytes % 2)), 'a stream description', true);
    if (id === 'strh') streamType = chunk.latin1(4);
    if (id === 'strf') layouts.push(streamType === 'auds' ? readWaveFormat(chunk) : readBitmapHeader(chunk));
  }
  return layouts;
}

function readBitmapHeader(chunk: ByteReader): BlockLayout {
  chunk.skip(BITMAP_BITS_OFFSET);
  return { codedBits: chunk.u16() };
}

function readWaveFormat(chunk: ByteReader): BlockLayout {
  const tag = chunk.u16();
  // The channels and the sample rate.
  chunk.skip(6);
  const layout = { bitRate: chunk.u32() * 8 || undefined, blockAlignBytes: chunk.u16(), codedBits: chunk.u16() };
  if (tag !== FormatTag.EXTENSIBLE) return layout;
  chunk.skip(4);
  return { ...layout, channelMask: chunk.u32() || undefined };
}
