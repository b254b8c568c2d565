import { ByteReader } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { ticksToUs } from '../../foundation/time.js';
import { readMainHeader, readStreamHeader, type MainHeader, type NutStream } from './nut-headers.js';
import {
  CHECKSUM_BYTES,
  FILE_ID,
  FrameFlag,
  MAX_UNCHECKED_PACKET_BYTES,
  readUnsigned,
  START_CODE_PREFIX,
  StartCode,
} from './nut-syntax.js';

const START_CODE_BYTES = 8;
/** No header of a frame or a packet is longer. */
const MAX_HEADER_BYTES = 128;
/** Larger frames never leave out their first bytes. */
const MAX_ELIDING_FRAME_BYTES = 4096;

export interface NutFrame {
  readonly stream: NutStream;
  readonly timeUs: number;
  readonly isSync: boolean;
  readonly sizeBytes: number;
  /** The data as it arrived, so that a large picture is copied only once, to where it is needed. */
  readonly parts: readonly Uint8Array[];
}

/** A body of known size that is being collected, and what to do with it. */
interface Body {
  missingBytes: number;
  readonly parts: Uint8Array[];
  /** With this, the data is copied there as it arrives, and `parts` is not added to. */
  readonly whole?: Uint8Array;
  readonly finish: (parts: Uint8Array[]) => void;
}

/** Parses the NUT that ffmpeg writes to a pipe, as it arrives. A pipe does not corrupt, so checksums are skipped. */
export class NutReader {
  private main: MainHeader | undefined;
  private readonly streams = new Map<number, { readonly stream: NutStream; lastPts: number }>();
  private partialHeader: Uint8Array | undefined;
  private body: Body | undefined = { missingBytes: FILE_ID.length, parts: [], finish: () => undefined };

  /** With `allocate`, each frame is gathered into one part that it gives, and no view of a chunk is kept. */
  constructor(
    private readonly onFrame: (frame: NutFrame) => void,
    private readonly allocate?: (sizeBytes: number) => Uint8Array,
  ) {}

  /** Undefined until its header has come. */
  stream(index: number): NutStream | undefined {
    return this.streams.get(index)?.stream;
  }

  /** May keep views of `chunk`. Throws a MediaError on anything that is not NUT. */
  push(chunk: Uint8Array): void {
    let data = this.partialHeader ? Buffer.concat([this.partialHeader, chunk]) : chunk;
    this.partialHeader = undefined;
    while (data.length > 0 || this.body?.missingBytes === 0) {
      data = data.subarray(this.body ? this.collect(this.body, data) : this.readHeader(data));
    }
  }

  private collect(body: Body, data: Uint8Array): number {
    const part = data.subarray(0, body.missingBytes);
    if (body.whole) body.whole.set(part, body.whole.length - body.missingBytes);
    else body.parts.push(this.allocate ? Uint8Array.from(part) : part);
    body.missingBytes -= part.length;
    if (body.missingBytes === 0) {
      this.body = undefined;
      body.finish(body.parts);
    }
    return part.length;
  }

  private readHeader(data: Uint8Array): number {
    const reader = new ByteReader(data, 'the NUT stream');
    try {
      this.body = data[0] === START_CODE_PREFIX ? this.readPacketHeader(reader) : this.readFrameHeader(reader);
      return reader.position;
    } catch (error) {
      if (data.length >= MAX_HEADER_BYTES) throw error;
      this.partialHeader = Uint8Array.from(data);
      return data.length;
    }
  }

  private readPacketHeader(reader: ByteReader): Body {
    const startCode = Buffer.from(reader.bytes(START_CODE_BYTES)).toString('hex');
    const missingBytes = readUnsigned(reader);
    if (missingBytes > MAX_UNCHECKED_PACKET_BYTES) reader.skip(CHECKSUM_BYTES);
    const finish = (parts: Uint8Array[]): void => {
      this.onPacket(startCode, new ByteReader(Buffer.concat(parts).subarray(0, -CHECKSUM_BYTES), 'a NUT packet'));
    };
    return { missingBytes, parts: [], finish };
  }

  private onPacket(startCode: string, reader: ByteReader): void {
    if (startCode === StartCode.MAIN) this.main = readMainHeader(reader);
    if (!this.main) return;
    if (startCode === StartCode.STREAM) {
      const stream = readStreamHeader(reader, this.main);
      if (!this.streams.has(stream.index)) this.streams.set(stream.index, { stream, lastPts: 0 });
    } else if (startCode === StartCode.SYNCPOINT) {
      const { timeBases } = this.main;
      const coded = readUnsigned(reader);
      const from = timeBases[coded % timeBases.length]!;
      const ticks = BigInt(Math.floor(coded / timeBases.length));
      for (const state of this.streams.values()) {
        const to = state.stream.timeBase;
        state.lastPts = Number(
          (ticks * BigInt(from.numerator * to.denominator)) / BigInt(from.denominator * to.numerator),
        );
      }
    }
  }

  private readFrameHeader(reader: ByteReader): Body {
    const code = this.main?.frameCodes[reader.u8()];
    if (!code || code.flags & FrameFlag.INVALID)
      throw new MediaError('malformed', 'ffmpeg wrote something that is not NUT');
    const flags = code.flags ^ (code.flags & FrameFlag.CODED ? readUnsigned(reader) : 0);
    const field = (flag: number): number | undefined => (flags & flag ? readUnsigned(reader) : undefined);
    const state = this.streams.get(field(FrameFlag.STREAM_ID) ?? code.streamIndex);
    if (!state || flags & FrameFlag.SIDE_DATA)
      throw new MediaError('malformed', 'ffmpeg wrote a NUT frame of an unknown kind');
    const { stream, lastPts } = state;
    const codedPts = field(FrameFlag.CODED_PTS);
    const pts = codedPts === undefined ? lastPts + code.ptsDelta : expandPts(codedPts, lastPts, stream.ptsLsbBits);
    const sizeBytes = code.sizeLsb + code.sizeMultiplier * (field(FrameFlag.SIZE_MSB) ?? 0);
    field(FrameFlag.MATCH_TIME);
    const headerIndex = field(FrameFlag.HEADER_INDEX) ?? code.headerIndex;
    for (let count = field(FrameFlag.RESERVED) ?? code.reservedCount; count > 0; count--) readUnsigned(reader);
    if (flags & FrameFlag.CHECKSUM) reader.skip(CHECKSUM_BYTES);

    state.lastPts = pts;
    const elided =
      this.main?.elisionHeaders[sizeBytes > MAX_ELIDING_FRAME_BYTES ? 0 : headerIndex] ?? new Uint8Array(0);
    const timeUs = ticksToUs(pts * stream.timeBase.numerator, stream.timeBase.denominator);
    const whole = this.allocate?.(sizeBytes);
    whole?.set(elided);
    return {
      missingBytes: sizeBytes - elided.length,
      parts: [whole ?? elided],
      whole,
      finish: (parts) => this.onFrame({ stream, timeUs, isSync: (flags & FrameFlag.KEY) !== 0, sizeBytes, parts }),
    };
  }
}

/** A small coded value is only the low bits, of the time nearest to the last; a large one is whole. */
function expandPts(coded: number, lastPts: number, lsbBits: number): number {
  const period = 2 ** lsbBits;
  if (coded >= period) return coded - period;
  const lowest = lastPts - Math.floor((period - 1) / 2);
  return lowest + ((((coded - lowest) % period) + period) % period);
}
