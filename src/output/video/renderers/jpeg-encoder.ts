import type { Size } from '../../../media/media-format.js';
import { DrawBuffer } from '../../terminal/draw-buffer.js';
import { lumaWeights } from '../convert/color-matrix.js';
import type { RgbImage } from '../convert/rgb-converter.js';
import * as tables from './jpeg-tables.js';

const { AC_TABLE, BLOCK_SAMPLES, BLOCK_SIDE, DC_TABLE, QUANTIZER_STEPS, ZIGZAG } = tables;
/** A unit is four blocks of luma and one of each chroma, at half the resolution. */
const UNIT_SIDE = 2 * BLOCK_SIDE;
const COMPONENT_OF_BLOCK = [0, 0, 0, 0, 1, 2];
const CB = 4 * BLOCK_SAMPLES;
const CR = 5 * BLOCK_SAMPLES;
/** Every coefficient at its longest, and every byte stuffed. */
const MAX_UNIT_BYTES = COMPONENT_OF_BLOCK.length * BLOCK_SAMPLES * 8;
const [RED, GREEN, BLUE] = lumaWeights('bt601');
/** For the sum of four pixels. */
const CB_SCALE = 1 / (8 * (1 - BLUE));
const CR_SCALE = 1 / (8 * (1 - RED));
const RECIPROCAL_STEPS = Float64Array.from(QUANTIZER_STEPS, (step) => 1 / step);
const halfCosine = (sixteenths: number): number => Math.cos((sixteenths * Math.PI) / 16) / 2;
const [C1, C2, C3, C4] = [halfCosine(1), halfCosine(2), halfCosine(3), halfCosine(4)];
const [C5, C6, C7] = [halfCosine(5), halfCosine(6), halfCosine(7)];
const MARKER = { start: 0xd8, end: 0xd9, jfif: 0xe0, quantizers: 0xdb, frame: 0xc0, huffman: 0xc4, scan: 0xda };

/** Baseline JPEG in 4:2:0 at one quality, quick enough for video. */
export class JpegEncoder {
  private readonly file = new DrawBuffer();
  private readonly unit = new Float64Array(COMPONENT_OF_BLOCK.length * BLOCK_SAMPLES);
  private readonly lastDc = new Int32Array(3);
  private memory: Buffer = Buffer.alloc(0);
  private heldBits = 0;
  private heldCount = 0;

  /** Valid until the next call. */
  encode(image: RgbImage): Buffer {
    const { file } = this;
    file.length = this.heldCount = 0;
    this.lastDc.fill(0);
    this.putBytes(headers(image));
    for (let top = 0; top < image.height; top += UNIT_SIDE) {
      for (let left = 0; left < image.width; left += UNIT_SIDE) {
        this.memory = file.reserve(MAX_UNIT_BYTES);
        this.loadUnit(image, left, top);
        for (let block = 0; block < COMPONENT_OF_BLOCK.length; block++) this.putBlock(block);
      }
    }
    this.putBits(0x7f, 7);
    this.putBytes([0xff, MARKER.end]);
    return this.memory.subarray(0, file.length);
  }

  /** Beyond the image, its edge is repeated. */
  private loadUnit({ width, height, pixels }: RgbImage, left: number, top: number): void {
    const { unit } = this;
    unit.fill(0, CB);
    for (let y = 0; y < UNIT_SIDE; y++) {
      const rowStart = Math.min(top + y, height - 1) * width;
      const lumaRow = (y >> 3) * 2 * BLOCK_SAMPLES + (y & 7) * BLOCK_SIDE;
      for (let x = 0; x < UNIT_SIDE; x++) {
        const at = 3 * (rowStart + Math.min(left + x, width - 1));
        const red = pixels[at]!;
        const blue = pixels[at + 2]!;
        const luma = RED * red + GREEN * pixels[at + 1]! + BLUE * blue;
        const chromaAt = (y >> 1) * BLOCK_SIDE + (x >> 1);
        unit[lumaRow + (x >> 3) * BLOCK_SAMPLES + (x & 7)] = luma - 128;
        unit[CB + chromaAt]! += (blue - luma) * CB_SCALE;
        unit[CR + chromaAt]! += (red - luma) * CR_SCALE;
      }
    }
  }

  private putBlock(block: number): void {
    const { unit, lastDc } = this;
    const start = block * BLOCK_SAMPLES;
    for (let row = 0; row < BLOCK_SIDE; row++) transform(unit, start + row * BLOCK_SIDE, 1);
    for (let column = 0; column < BLOCK_SIDE; column++) transform(unit, start + column, BLOCK_SIDE);
    const component = COMPONENT_OF_BLOCK[block]!;
    const dc = Math.round(unit[start]! * RECIPROCAL_STEPS[0]!);
    this.putValue(DC_TABLE, 0, dc - lastDc[component]!);
    lastDc[component] = dc;
    let zeros = 0;
    for (let index = 1; index < BLOCK_SAMPLES; index++) {
      const value = unit[start + ZIGZAG[index]!]! * RECIPROCAL_STEPS[index]!;
      if (Math.abs(value) <= 0.5) {
        zeros++;
        continue;
      }
      for (; zeros >= 16; zeros -= 16) this.putSymbol(AC_TABLE, tables.SIXTEEN_ZEROS);
      this.putValue(AC_TABLE, zeros, Math.round(value));
      zeros = 0;
    }
    if (zeros > 0) this.putSymbol(AC_TABLE, tables.END_OF_BLOCK);
  }

  private putValue(table: tables.HuffmanTable, zeros: number, value: number): void {
    const count = 32 - Math.clz32(Math.abs(value));
    this.putSymbol(table, (zeros << 4) | count);
    this.putBits((value < 0 ? value - 1 : value) & ((1 << count) - 1), count);
  }

  private putSymbol({ codes, lengths }: tables.HuffmanTable, symbol: number): void {
    this.putBits(codes[symbol]!, lengths[symbol]!);
  }

  private putBits(bits: number, count: number): void {
    const { memory, file } = this;
    this.heldBits = ((this.heldBits & 0xff) << count) | bits;
    for (this.heldCount += count; this.heldCount >= 8; this.heldCount -= 8) {
      const byte = (this.heldBits >> (this.heldCount - 8)) & 0xff;
      memory[file.length++] = byte;
      if (byte === 0xff) memory[file.length++] = 0;
    }
  }

  private putBytes(bytes: readonly number[]): void {
    this.memory = this.file.reserve(bytes.length);
    this.memory.set(bytes, this.file.length);
    this.file.length += bytes.length;
  }
}

/** The DCT of eight samples, in place. Even frequencies depend only on sums of mirrored samples, odd on differences. */
function transform(data: Float64Array, at: number, step: number): void {
  const sum0 = data[at]! + data[at + 7 * step]!;
  const sum1 = data[at + step]! + data[at + 6 * step]!;
  const sum2 = data[at + 2 * step]! + data[at + 5 * step]!;
  const sum3 = data[at + 3 * step]! + data[at + 4 * step]!;
  const gap0 = data[at]! - data[at + 7 * step]!;
  const gap1 = data[at + step]! - data[at + 6 * step]!;
  const gap2 = data[at + 2 * step]! - data[at + 5 * step]!;
  const gap3 = data[at + 3 * step]! - data[at + 4 * step]!;
  data[at] = C4 * (sum0 + sum1 + sum2 + sum3);
  data[at + step] = C1 * gap0 + C3 * gap1 + C5 * gap2 + C7 * gap3;
  data[at + 2 * step] = C2 * (sum0 - sum3) + C6 * (sum1 - sum2);
  data[at + 3 * step] = C3 * gap0 - C7 * gap1 - C1 * gap2 - C5 * gap3;
  data[at + 4 * step] = C4 * (sum0 - sum1 - sum2 + sum3);
  data[at + 5 * step] = C5 * gap0 - C1 * gap1 + C7 * gap2 + C3 * gap3;
  data[at + 6 * step] = C6 * (sum0 - sum3) - C2 * (sum1 - sum2);
  data[at + 7 * step] = C7 * gap0 - C5 * gap1 + C3 * gap2 - C1 * gap3;
}

/** All three components use quantizer 0 and Huffman tables 0. */
function headers({ width, height }: Size): number[] {
  const u16 = (value: number): number[] => [value >> 8, value & 0xff];
  const segment = (marker: number, body: readonly number[]): number[] => [
    0xff,
    marker,
    ...u16(body.length + 2),
    ...body,
  ];
  return [
    ...[0xff, MARKER.start],
    ...segment(MARKER.jfif, [...Buffer.from('JFIF\0'), 1, 1, 0, ...u16(1), ...u16(1), 0, 0]),
    ...segment(MARKER.quantizers, [0, ...QUANTIZER_STEPS]),
    ...segment(MARKER.frame, [8, ...u16(height), ...u16(width), 3, ...[1, 0x22, 0], ...[2, 0x11, 0], ...[3, 0x11, 0]]),
    ...segment(MARKER.huffman, [0x00, ...DC_TABLE.definition, 0x10, ...AC_TABLE.definition]),
    ...segment(MARKER.scan, [3, ...[1, 0], ...[2, 0], ...[3, 0], 0, BLOCK_SAMPLES - 1, 0]),
  ];
}
