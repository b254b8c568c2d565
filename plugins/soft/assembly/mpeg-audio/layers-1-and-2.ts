// The subband samples of layers 1 and 2 (ISO 11172-3, 2.4.1.5 and 2.4.1.6).
import { Bits, bitsToHold } from '../dsp/bits';
import { reject } from '../host';
import { allocate, Span } from '../span';
import { levelsOf } from './allocation-tables';
import { Header, NOT_JOINT } from './header';
import { banks, SUBBANDS } from './polyphase';

const SCALE_FACTORS = allocate<f32>(64);
/** For each value of scfsi, a bit for each third of the frame that brings a scale factor of its own. */
const OWN_SCALE_FACTORS: StaticArray<i32> = [0b111, 0b101, 0b001, 0b011];
const GROUPS = 12;

/** These two by twice the subband plus the channel, and `scales` by three times that plus the third of the frame. */
const levelCounts = allocate<i32>(2 * SUBBANDS);
const selections = allocate<i32>(2 * SUBBANDS);
const scales = allocate<f32>(6 * SUBBANDS);
const codes = allocate<i32>(3);

export function prepareLayers1And2(): void {
  for (let index = 0; index < 64; index++) SCALE_FACTORS[index] = <f32>Math.pow(2, 1 - <f64>index / 3);
}

export function decodeLayer1Or2(header: Header, frame: Span<u8>, sizeBytes: i32): void {
  Bits.load(frame, sizeBytes, false);
  Bits.position = 8 * header.sideInfoOffset;
  // From this subband on, the channels share their samples and differ only in scale.
  const bound = header.modeExtension === NOT_JOINT ? SUBBANDS : 4 * (header.modeExtension + 1);
  readAllocation(header, bound);
  readScaleFactors(header.layer);
  for (let channel = 0; channel < header.channelCount; channel++) banks[channel].silenceInput();
  for (let group = 0; group < GROUPS; group++) readGroup(group, header.layer === 1 ? 1 : 3, bound);
  if (Bits.isOverrun()) reject('a frame is cut short');
}

function readAllocation(header: Header, bound: i32): void {
  levelCounts.clear(2 * SUBBANDS);
  for (let subband = 0; subband < SUBBANDS; subband++) {
    const choices = levelsOf(header, subband);
    for (let channel = 0, at = 2 * subband; channel < header.channelCount; channel++, at++) {
      const isShared = channel === 1 && subband >= bound;
      levelCounts[at] = isShared ? levelCounts[at - 1] : choices[Bits.read(bitsToHold(choices.length - 1))];
    }
  }
}

function readScaleFactors(layer: i32): void {
  for (let at = 0; at < 2 * SUBBANDS; at++) {
    selections[at] = levelCounts[at] === 0 ? 0 : layer === 1 ? 1 : OWN_SCALE_FACTORS[Bits.read(2)];
  }
  for (let at = 0; at < 2 * SUBBANDS; at++) {
    for (let third = 0, scale: f32 = 0; third < 3; third++) {
      if ((selections[at] >> third) & 1) scale = SCALE_FACTORS[Bits.read(6)] / <f32>levelCounts[at];
      scales[3 * at + third] = scale;
    }
  }
}

function readGroup(group: i32, slots: i32, bound: i32): void {
  for (let at = 0; at < 2 * SUBBANDS; at++) {
    const levels = levelCounts[at];
    if (levels === 0) continue;
    const subband = at >> 1;
    const channel = at & 1;
    if (channel === 0 || subband < bound) {
      if (slots === 3 && (levels === 3 || levels === 5 || levels === 9)) {
        let packed = Bits.read(bitsToHold(levels * levels * levels));
        for (let slot = 0; slot < 3; slot++, packed /= levels) codes[slot] = packed % levels;
      } else {
        for (let slot = 0; slot < slots; slot++) codes[slot] = Bits.read(bitsToHold(levels));
      }
    }
    const scale = scales[3 * at + (group >> 2)];
    const samples = banks[channel].subbands.from(group * slots * SUBBANDS + subband);
    for (let slot = 0; slot < slots; slot++) samples[slot * SUBBANDS] = <f32>(codes[slot] * 2 + 1 - levels) * scale;
  }
}
