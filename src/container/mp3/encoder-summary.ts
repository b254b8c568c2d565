import { latin1 } from '../../foundation/byte-reader.js';
import { MPEG_AUDIO_HEADER_BYTES, type MpegAudioHeader } from '../../media/codec-config/mpeg-audio.js';
import type { SeekHint, StreamSummary } from '../frames/frame-syntax.js';
import { parseItunSmpb } from '../itunes-gapless.js';

/** What a layer 3 decoder's filters add to the delay that the encoder states. */
const DECODER_DELAY_FRAMES = 529;
const XingFlag = { PACKETS: 1, BYTES: 2, TABLE: 4, QUALITY: 8 } as const;
const XING_TABLE_ENTRIES = 100;
const Lame = { ENCODERS: /^(LAME|L3\.9|Lav[cf])/, GAPS_OFFSET: 21, MIN_BYTES: 24 } as const;
const Vbri = { OFFSET: 36, TABLE_OFFSET: 26 } as const;

const hasMarker = (packet: Uint8Array, offset: number, marker: string): boolean =>
  packet[offset] === marker.charCodeAt(0) && latin1(packet, offset, offset + marker.length) === marker;

/** Reads the Xing, Info or VBRI header that an encoder writes in place of its first frame. */
export function readEncoderSummary(header: MpegAudioHeader, packet: Uint8Array): StreamSummary | undefined {
  if (header.layer !== 3) return undefined;
  // LAME leaves no room for a CRC, though others do.
  for (const sideInfoOffset of [MPEG_AUDIO_HEADER_BYTES, header.sideInfoOffset]) {
    const offset = sideInfoOffset + header.sideInfoBytes;
    if (hasMarker(packet, offset, 'Xing') || hasMarker(packet, offset, 'Info'))
      return readXing(Buffer.from(packet.subarray(offset)), header.frames, packet.length);
  }
  if (!hasMarker(packet, Vbri.OFFSET, 'VBRI') || packet.length < Vbri.OFFSET + Vbri.TABLE_OFFSET) return undefined;
  return readVbri(Buffer.from(packet.subarray(Vbri.OFFSET)), header.frames, packet.length);
}

/** What iTunes says in a comment, having no header of its own. */
export function readItunesSummary(tags: ReadonlyMap<string, string>): StreamSummary | undefined {
  const gapless = parseItunSmpb(tags.get('itunsmpb') ?? '');
  if (!gapless?.totalFrames || !Number.isSafeInteger(gapless.totalFrames * 1000)) return undefined;
  const { delayFrames, paddingFrames, totalFrames } = gapless;
  const codedFrames = delayFrames + totalFrames + paddingFrames;
  return { codedFrames, kept: keptFrames(delayFrames, paddingFrames, codedFrames) };
}

function keptFrames(delayFrames: number, paddingFrames: number, codedFrames = Infinity): StreamSummary['kept'] {
  const startFrame = delayFrames + DECODER_DELAY_FRAMES;
  const endFrame = codedFrames - paddingFrames + DECODER_DELAY_FRAMES;
  return { startFrame, endFrame: endFrame > startFrame ? endFrame : Infinity };
}

function readXing(data: Buffer, packetFrames: number, ownBytes: number): StreamSummary {
  let offset = 8;
  const field = (flag: number, length: number): Buffer | undefined => {
    if (!((data[7] ?? 0) & flag)) return undefined;
    offset += length;
    return offset <= data.length ? data.subarray(offset - length, offset) : undefined;
  };
  const codedFrames = (field(XingFlag.PACKETS, 4)?.readUInt32BE() ?? 0) * packetFrames || undefined;
  const statedBytes = field(XingFlag.BYTES, 4)?.readUInt32BE() ?? 0;
  const table = field(XingFlag.TABLE, XING_TABLE_ENTRIES) ?? [];
  field(XingFlag.QUALITY, 4);
  const sizeBytes = statedBytes > ownBytes ? statedBytes - ownBytes : undefined;
  // `Info` means a constant bit rate, at which a straight line is more exact than the table.
  const hasTable = codedFrames && sizeBytes && hasMarker(data, 0, 'Xing');
  const seekHints = hasTable
    ? Array.from(table, (share, percent) => ({
        frame: (codedFrames * percent) / XING_TABLE_ENTRIES,
        offsetBytes: (sizeBytes * share) / 256,
      }))
    : [];
  const lame = data.subarray(offset);
  const isLame = lame.length >= Lame.MIN_BYTES && Lame.ENCODERS.test(latin1(lame, 0, 4));
  const gaps = isLame ? lame.readUIntBE(Lame.GAPS_OFFSET, 3) : undefined;
  const kept = gaps === undefined ? undefined : keptFrames(gaps >> 12, gaps & 0xfff, codedFrames);
  return { codedFrames, sizeBytes, kept, seekHints: ifRising(seekHints) };
}

function readVbri(data: Buffer, packetFrames: number, ownBytes: number): StreamSummary {
  const sizeBytes = data.readUInt32BE(10) - ownBytes;
  const codedFrames = data.readUInt32BE(14) * packetFrames;
  const [entries, scale, entryBytes, entryPackets] = [18, 20, 22, 24].map((offset) => data.readUInt16BE(offset)) as [
    number,
    number,
    number,
    number,
  ];
  const seekHints: SeekHint[] = [];
  const fits = entryBytes >= 1 && entryBytes <= 4 && Vbri.TABLE_OFFSET + entries * entryBytes <= data.length;
  for (let index = 0, offsetBytes = 0; fits && index < entries; index++) {
    offsetBytes += scale * data.readUIntBE(Vbri.TABLE_OFFSET + index * entryBytes, entryBytes);
    const frame = (index + 1) * entryPackets * packetFrames;
    if (frame < codedFrames && offsetBytes < sizeBytes) seekHints.push({ frame, offsetBytes });
  }
  return { codedFrames: codedFrames || undefined, sizeBytes: sizeBytes > 0 ? sizeBytes : undefined, seekHints };
}

/** A table that stands still at 0, or runs backwards, was never filled in properly. */
function ifRising(hints: readonly SeekHint[]): readonly SeekHint[] {
  const rises = hints.every(({ offsetBytes }, index) => offsetBytes >= (hints[index - 1]?.offsetBytes ?? 0));
  return rises && hints.at(-1)?.offsetBytes ? hints : [];
}
