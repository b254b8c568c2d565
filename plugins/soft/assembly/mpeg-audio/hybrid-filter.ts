import { add, loadColumns, mul, reverse, sub } from '../dsp/vector';
import { allocate, Span } from '../span';
import { BandLayout, LINES } from './bands';
import { BlockType, Granule } from './granule';
import { transformBlock } from './hybrid-transforms';
import { SUBBANDS } from './polyphase';

/** The lines of a subband, and the slots of a granule. */
const GRANULE_SLOTS = 18;
/** Lines are fetched in fours, and so two past their end. */
export const PADDED_LINES = LINES + 2;
const MIXED_SUBBANDS = 2;

/** ISO 11172-3, table B.9. */
const ALIAS_COEFFICIENTS: StaticArray<f64> = [-0.6, -0.535, -0.33, -0.185, -0.095, -0.041, -0.0142, -0.0037];
const ALIAS_COSINES = allocate<f32>(8);
const ALIAS_SINES = allocate<f32>(8);

const unordered = allocate<f32>(LINES);
/** These three are for four subbands, each in a lane. */
const laneLines = allocate<v128>(GRANULE_SLOTS + 2);
const block = allocate<v128>(2 * GRANULE_SLOTS);
const normalBlock = allocate<v128>(2 * GRANULE_SLOTS);

export function prepareHybridFilter(): void {
  for (let distance = 0; distance < 8; distance++) {
    const coefficient = ALIAS_COEFFICIENTS[distance];
    ALIAS_COSINES[distance] = <f32>(1 / Math.sqrt(1 + coefficient * coefficient));
    ALIAS_SINES[distance] = <f32>(coefficient / Math.sqrt(1 + coefficient * coefficient));
  }
}

/** Turns one channel's lines into subband samples (ISO 11172-3, 2.4.3.4.8 and 2.4.3.4.10). */
export class HybridFilter {
  /** The second half of the last block of each four subbands. */
  private tails: Span<v128> = allocate<v128>(LINES / 4);

  reset(): void {
    this.tails.clear(LINES / 4);
  }

  /** `lines`, which it changes, are zero from `end` on. It writes 18 slots. */
  transform(granule: Granule, lines: Span<f32>, end: i32, slots: Span<f32>): void {
    const isShort = granule.blockType === BlockType.SHORT;
    // Alias reduction spreads a line into the next subband.
    const reach = isShort ? reorder(granule.bands, lines, end) : end + 8;
    const count = min(SUBBANDS, (reach + GRANULE_SLOTS - 1) / GRANULE_SLOTS);
    reduceAliasing(lines, !isShort ? count : granule.isMixed ? MIXED_SUBBANDS : 0);
    let subband = 0;
    for (; subband < count; subband += 4) {
      for (let line = 0; line < GRANULE_SLOTS; line += 4) {
        loadColumns(lines.from(GRANULE_SLOTS * subband + line), GRANULE_SLOTS, laneLines.from(line));
      }
      transformBlock(laneLines, granule.blockType, block);
      if (subband === 0 && granule.isMixed) mixInNormalBlocks();
      this.overlapBlock(subband, slots);
    }
    this.fadeOut(subband, slots);
  }

  /** For the subbands from `first` on, a multiple of 4, which have no lines. */
  fadeOut(first: i32, slots: Span<f32>): void {
    if (first < SUBBANDS) block.clear(2 * GRANULE_SLOTS);
    for (let subband = first; subband < SUBBANDS; subband += 4) this.overlapBlock(subband, slots);
  }

  private overlapBlock(subband: i32, slots: Span<f32>): void {
    const heads = block;
    const tails = this.tails.from((subband >> 2) * GRANULE_SLOTS);
    // Every other sample of every other subband is inverted.
    const signs = f32x4(1, -1, 1, -1);
    for (let slot = 0; slot < GRANULE_SLOTS; slot += 2) {
      slots.setVector(SUBBANDS * slot + subband, add(tails[slot], heads[slot]));
      slots.setVector(SUBBANDS * (slot + 1) + subband, mul(add(tails[slot + 1], heads[slot + 1]), signs));
      tails[slot] = heads[GRANULE_SLOTS + slot];
      tails[slot + 1] = heads[GRANULE_SLOTS + slot + 1];
    }
  }
}

function mixInNormalBlocks(): void {
  transformBlock(laneLines, BlockType.NORMAL, normalBlock);
  for (let n = 0; n < 2 * GRANULE_SLOTS; n++) block[n] = v128.shuffle<f32>(normalBlock[n], block[n], 0, 1, 6, 7);
}

/** Interleaves the three windows of each short band, and gives where the lines then end. */
function reorder(bands: BandLayout, lines: Span<f32>, end: i32): i32 {
  const edges = bands.edges;
  let band = bands.longCount;
  unordered.copy(lines, LINES);
  for (; edges[band] < end; band += 3) {
    const source = unordered.from(edges[band]);
    const target = lines.from(edges[band]);
    const width = edges[band + 1] - edges[band];
    for (let line = 0; line < width; line++) {
      target[3 * line] = source[line];
      target[3 * line + 1] = source[width + line];
      target[3 * line + 2] = source[2 * width + line];
    }
  }
  return edges[band];
}

function reduceAliasing(lines: Span<f32>, subbandCount: i32): void {
  for (let distance = 0; distance < 8; distance += 4) {
    const cos = ALIAS_COSINES.vector(distance);
    const sin = ALIAS_SINES.vector(distance);
    for (let edge = GRANULE_SLOTS; edge < GRANULE_SLOTS * subbandCount; edge += GRANULE_SLOTS) {
      const below = reverse(lines.vector(edge - 4 - distance));
      const above = lines.vector(edge + distance);
      lines.setVector(edge - 4 - distance, reverse(sub(mul(below, cos), mul(above, sin))));
      lines.setVector(edge + distance, add(mul(above, cos), mul(below, sin)));
    }
  }
}
