import { crc16, FLAC_FRAME_CRC_BYTES } from '../../media/codec-config/flac-crc.js';
import { FlacSubframe, type FlacFrameHeader } from '../../media/codec-config/flac.js';

/** Steps over bits. Past the end it reads ones, which end every run of zeros, so callers check only now and then. */
class BitSkipper {
  constructor(
    private readonly data: Uint8Array,
    public position: number,
  ) {}

  get isPastEnd(): boolean {
    return this.position > this.data.length * 8;
  }

  bits(count: number): number {
    let value = 0;
    for (const end = this.position + count; this.position < end; this.position++) {
      value = value * 2 + (((this.data[this.position >>> 3] ?? 0xff) >> (7 - (this.position & 7))) & 1);
    }
    return value;
  }

  /** Steps over zeros and the one that ends them, and gives how many bits that was. */
  unary(): number {
    const start = this.position;
    for (;;) {
      const rest = ((this.data[this.position >>> 3] ?? 0xff) << (this.position & 7)) & 0xff;
      this.position += rest === 0 ? 8 - (this.position & 7) : Math.clz32(rest) - 23;
      if (rest !== 0) return this.position - start;
    }
  }
}

/**
 * The size of the frame at the start of `data`, found by walking its subframes (RFC 9639, 9.2), since nothing states it.
 * `short` if it runs past the data, and `damaged` if its coding or its CRC is wrong.
 */
export function measureFrame(
  data: Uint8Array,
  header: FlacFrameHeader,
  bitsPerSample: number,
): number | 'short' | 'damaged' {
  const reader = new BitSkipper(data, header.sizeBytes * 8);
  for (let channel = 0; channel < header.channelCount; channel++) {
    const isValid = skipSubframe(reader, header.blockFrames, bitsPerSample + Number(channel === header.sideChannel));
    if (reader.isPastEnd) return 'short';
    if (!isValid) return 'damaged';
  }
  const sizeBytes = Math.ceil(reader.position / 8) + FLAC_FRAME_CRC_BYTES;
  if (sizeBytes > data.length) return 'short';
  return crc16(data, 0, sizeBytes) === 0 ? sizeBytes : 'damaged';
}

function skipSubframe(reader: BitSkipper, blockFrames: number, storedBits: number): boolean {
  if (reader.bits(1) !== 0) return false;
  const type = reader.bits(6);
  const wastedBits = reader.bits(1) ? reader.unary() : 0;
  const sampleBits = storedBits - wastedBits;
  if (sampleBits <= 0) return false;
  if (type <= FlacSubframe.VERBATIM) {
    reader.position += sampleBits * (type === FlacSubframe.CONSTANT ? 1 : blockFrames);
    return true;
  }
  const isLpc = type >= FlacSubframe.LPC;
  if (!isLpc && (type < FlacSubframe.FIXED || type > FlacSubframe.LAST_FIXED)) return false;
  const order = isLpc ? type - FlacSubframe.LPC + 1 : type - FlacSubframe.FIXED;
  reader.position += order * sampleBits;
  if (isLpc) {
    const precisionBits = reader.bits(4) + 1;
    // The shift, and the coefficients.
    reader.position += 5 + order * precisionBits;
  }
  return skipResidual(reader, blockFrames, order);
}

function skipResidual(reader: BitSkipper, blockFrames: number, order: number): boolean {
  const method = reader.bits(2);
  const partitions = 1 << reader.bits(4);
  const partitionFrames = blockFrames / partitions;
  if (method > 1 || !Number.isInteger(partitionFrames) || partitionFrames < order) return false;
  const parameterBits = 4 + method;
  const escape = (1 << parameterBits) - 1;
  for (let partition = 0; partition < partitions && !reader.isPastEnd; partition++) {
    const count = partitionFrames - (partition === 0 ? order : 0);
    const parameter = reader.bits(parameterBits);
    if (parameter === escape) {
      const rawBits = reader.bits(5);
      reader.position += count * rawBits;
      continue;
    }
    for (let index = 0; index < count; index++) {
      reader.unary();
      reader.position += parameter;
    }
  }
  return true;
}
