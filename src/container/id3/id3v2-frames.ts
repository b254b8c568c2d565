import { inflateSync } from 'node:zlib';
import { latin1, readBigEndian } from '../../foundation/byte-reader.js';
import { ID3V2_HEADER_BYTES, syncSafe } from './tag-bounds.js';

const MAX_FRAMES = 20_000;
const MAX_INFLATED_BYTES = 16 * 1024 * 1024;
/** In version 2.2 the second means compression, for which no scheme was ever defined. */
const TagFlag = { UNSYNCHRONISED: 0x80, EXTENDED_HEADER: 0x40 } as const;
const V3Flag = { COMPRESSED: 0x80, ENCRYPTED: 0x40, GROUPED: 0x20 } as const;
const V4Flag = { GROUPED: 0x40, COMPRESSED: 0x08, ENCRYPTED: 0x04, UNSYNCHRONISED: 0x02, HAS_LENGTH: 0x01 } as const;
const FRAME_ID = /^[A-Z][A-Z\d]{2}[A-Z\d ]?$/;

export interface Id3Frame {
  readonly id: string;
  readonly body: Uint8Array;
}

/** Splits the ID3v2 tags of one file into frames, within one budget. Damage loses only what follows it in its tag. */
export class Id3FrameSplitter {
  private version = 0;
  private framesLeft = MAX_FRAMES;
  private inflatableBytes = MAX_INFLATED_BYTES;

  /** `tag` starts at its header. */
  framesOfTag(tag: Uint8Array): Id3Frame[] {
    const [version = 0, , flags = 0] = tag.subarray(3, 6);
    this.version = version;
    const isUnsynchronised = (flags & TagFlag.UNSYNCHRONISED) !== 0;
    let body = tag.subarray(ID3V2_HEADER_BYTES);
    if (isUnsynchronised && version < 4) body = resynchronise(body);
    if (version > 4 || (version === 2 && flags & TagFlag.EXTENDED_HEADER)) return [];
    // Some taggers set the flag and write no such header.
    if (flags & TagFlag.EXTENDED_HEADER && !FRAME_ID.test(latin1(body, 0, 4)))
      body = body.subarray(version === 3 ? 4 + readBigEndian(body.subarray(0, 4)) : syncSafe(body.subarray(0, 4)));
    return this.framesIn(body, isUnsynchronised && version === 4);
  }

  /** Also for the frames within a frame of the latest tag. */
  framesIn(data: Uint8Array, isUnsynchronised = false): Id3Frame[] {
    const [idBytes, headerBytes] = this.version === 2 ? [3, 6] : [4, 10];
    const frames: Id3Frame[] = [];
    for (let offset = 0; offset + headerBytes <= data.length && this.framesLeft > 0; this.framesLeft--) {
      const id = latin1(data, offset, offset + idBytes);
      if (!FRAME_ID.test(id)) break;
      const start = offset + headerBytes;
      const size = data.subarray(offset + idBytes, offset + 2 * idBytes);
      offset = start + (this.version === 4 ? version4Size(size, data.subarray(start)) : readBigEndian(size));
      if (offset > data.length) break;
      const body = this.unwrap(data.subarray(start, offset), data[start - 1]!, isUnsynchronised);
      if (body) frames.push({ id: id.trimEnd(), body });
    }
    return frames;
  }

  private unwrap(stored: Uint8Array, flags: number, isUnsynchronised: boolean): Uint8Array | undefined {
    if (this.version === 2) return stored;
    const Flag = this.version === 3 ? V3Flag : V4Flag;
    if (flags & Flag.ENCRYPTED) return undefined;
    const hasLength = flags & (this.version === 3 ? V3Flag.COMPRESSED : V4Flag.HAS_LENGTH);
    const isEscaped = isUnsynchronised || (this.version === 4 && flags & V4Flag.UNSYNCHRONISED);
    const extraBytes = (hasLength ? 4 : 0) + (flags & Flag.GROUPED ? 1 : 0);
    const body = (isEscaped ? resynchronise(stored) : stored).subarray(extraBytes);
    return flags & Flag.COMPRESSED ? this.inflate(body) : body;
  }

  private inflate(data: Uint8Array): Uint8Array | undefined {
    if (this.inflatableBytes === 0) return undefined;
    try {
      const inflated = inflateSync(data, { maxOutputLength: this.inflatableBytes });
      this.inflatableBytes -= inflated.length;
      return inflated;
    } catch {
      // A failure may have cost the whole budget.
      this.inflatableBytes = 0;
      return undefined;
    }
  }
}

/** Old versions of iTunes wrote plain sizes in version 2.4. What follows the frame shows which was meant. */
function version4Size(size: Uint8Array, rest: Uint8Array): number {
  const [safe, plain] = [syncSafe(size), readBigEndian(size)];
  if (size.some((byte) => byte > 0x7f)) return plain;
  const endsAt = (offset: number): boolean =>
    offset <= rest.length && /^(\0*|[A-Z][A-Z\d]{3}|3DI.)$/s.test(latin1(rest, offset, offset + 4));
  return !endsAt(safe) && endsAt(plain) ? plain : safe;
}

/** Removes the zero that was put after each 0xff to keep players from finding sound in the tag. */
function resynchronise(data: Uint8Array): Uint8Array {
  const plain = new Uint8Array(data.length);
  let length = 0;
  for (let offset = 0; offset < data.length; offset++) {
    plain[length++] = data[offset]!;
    if (data[offset] === 0xff && data[offset + 1] === 0) offset++;
  }
  return plain.subarray(0, length);
}
