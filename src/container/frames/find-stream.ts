import type { SourceReader } from '../../datasource/source-reader.js';
import { latin1 } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { adtsSyntax } from '../adts/adts-syntax.js';
import { skipLeadingTags } from '../id3/tag-bounds.js';
import { CERTAIN_SCORE } from '../media-extractor.js';
import { mpegAudioSyntax } from '../mp3/mpeg-audio-syntax.js';
import type { FrameSyntax } from './frame-syntax.js';
import { candidates, PacketScanner } from './packet-scanner.js';

/** Looked for together, so that a live stream of one does not wait while it is searched for the other. */
const SYNTAXES: readonly FrameSyntax[] = [mpegAudioSyntax, adtsSyntax];
const MAX_JUNK_BYTES = 1024 * 1024;
const MAX_PIPED_JUNK_BYTES = 256 * 1024;
/** A stream that is joined mid-way starts with no more than the rest of a packet. */
const JOINED_WITHIN_BYTES = 2048;
/** Longer than the packs of a transport or program stream, whose headers break up any run. */
const JOINED_RUN_BYTES = 4096;
/** Longer than any PES packet. */
const RUN_AFTER_JUNK_BYTES = 66 * 1024;
const MIN_PACKETS_AFTER_JUNK = 8;
const AFTER_JUNK_SCORE = 50;
const SIGNATURE_BYTES = 16;
const TS_SYNC_BYTE = 0x47;
const TS_PACKET_BYTES = [188, 192, 204];
const TS_PACKETS_CHECKED = 5;

/** How other formats start. What follows is theirs, however much like a stream of packets it looks. */
const OTHER_SIGNATURES = [
  ...['RIFF', 'RIFX', 'RF64', 'riff', 'FORM', 'caff', '.snd', 'FLV\x01', 'FWS', '.RMF', '.ra\xfd', 'nut/', 'NSV'],
  ...['OggS', 'fLaC', 'wvpk', 'MAC ', 'TTA1', 'MPCK', 'ADIF', 'DKIF', 'YUV4MPEG', '#EXTM3U', '#!AMR', 'PK\x03\x04'],
  // ASF, WTV, Matroska and MXF.
  ...['\x30\x26\xb2\x75', '\xb7\xd8\x00\x20', '\x1a\x45\xdf\xa3', '\x06\x0e\x2b\x34'],
  // Program streams and raw video, AC-3, DTS.
  ...['\0\0\x01', '\0\0\0\x01', '\x0b\x77', '\x7f\xfe\x80\x01'],
];
/** MP4 and LOAS. */
const OTHER_PATTERNS = /^(.{4}(ftyp|moov|mdat|moof|styp|free|wide|skip)|\x56[\xe0-\xff])/s;

interface FoundStream {
  readonly syntax: FrameSyntax;
  readonly position: number;
  readonly score: number;
}

const searches = new WeakMap<SourceReader, Promise<FoundStream | undefined>>();

export async function sniffStream(reader: SourceReader, syntax: FrameSyntax): Promise<number> {
  return (await findStream(reader, syntax))?.score ?? 0;
}

/** Where the first packet is. */
export async function locateStream(reader: SourceReader, syntax: FrameSyntax): Promise<number> {
  const found = await findStream(reader, syntax);
  if (!found) throw new MediaError('malformed', `it has no ${syntax.name} frames`);
  return found.position;
}

async function findStream(reader: SourceReader, syntax: FrameSyntax): Promise<FoundStream | undefined> {
  if (!searches.has(reader)) searches.set(reader, search(reader));
  const found = await searches.get(reader);
  return found?.syntax === syntax ? found : undefined;
}

async function search(reader: SourceReader): Promise<FoundStream | undefined> {
  const start = await skipLeadingTags(reader);
  const scanners = SYNTAXES.map((syntax) => new PacketScanner(reader, syntax));
  for (const scanner of scanners) {
    const { syntax } = scanner;
    const run = await scanner.runAt(start, syntax.convincingPackets);
    if (run && (run.stop === 'enough' || run.stop === 'endOrTag' || (run.stop === 'cutPacket' && run.packets > 1)))
      return { syntax, position: start, score: CERTAIN_SCORE };
  }
  if (await isOtherFormat(reader, start)) return undefined;

  const limit = start + (reader.source.seekable ? MAX_JUNK_BYTES : MAX_PIPED_JUNK_BYTES);
  for await (const position of candidates(reader, SYNTAXES, start, limit)) {
    const isJoined = position - start < JOINED_WITHIN_BYTES;
    const minBytes = isJoined ? JOINED_RUN_BYTES : RUN_AFTER_JUNK_BYTES;
    for (const scanner of scanners) {
      const run = await scanner.runAt(position, MIN_PACKETS_AFTER_JUNK, minBytes);
      if (!run || run.packets < MIN_PACKETS_AFTER_JUNK) continue;
      // Real packets that soon give way to something else are the payload of a container.
      if (run.stop === 'junk') return undefined;
      return { syntax: scanner.syntax, position, score: isJoined ? CERTAIN_SCORE : AFTER_JUNK_SCORE };
    }
  }
  return undefined;
}

async function isOtherFormat(reader: SourceReader, start: number): Promise<boolean> {
  const head = latin1(await reader.read(start, SIGNATURE_BYTES));
  if (OTHER_SIGNATURES.some((signature) => head.startsWith(signature)) || OTHER_PATTERNS.test(head)) return true;
  // A transport stream may be joined anywhere.
  const data = await reader.read(start, TS_PACKETS_CHECKED * Math.max(...TS_PACKET_BYTES));
  const repeats = (offset: number, stepBytes: number): boolean =>
    Array.from({ length: TS_PACKETS_CHECKED }, (_, index) => data[offset + index * stepBytes]).every(
      (byte) => byte === TS_SYNC_BYTE,
    );
  return TS_PACKET_BYTES.some((step) => data.subarray(0, step).some((_, offset) => repeats(offset, step)));
}
