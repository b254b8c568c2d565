import { Bits } from '../dsp/bits';
import { add, sub } from '../dsp/vector';
import { Span } from '../span';
import { Channel } from './channel';
import { Floor } from './floor';
import { Residue } from './residue';

export class Submap {
  constructor(
    public residue: Residue,
    public channels: Span<Channel>,
    public channelCount: i32,
  ) {}
}

/** Which floor and residue each channel has, and which channels are coupled (Vorbis I, 4.3.2 to 4.3.6). */
export class Mapping {
  /** `floors` is by channel. Each coupling is a magnitude and an angle. */
  constructor(
    private floors: Span<Floor>,
    private submaps: Span<Submap>,
    private submapCount: i32,
    private magnitudes: Span<Channel>,
    private angles: Span<Channel>,
    private couplingCount: i32,
  ) {}

  /** Leaves each channel's spectrum in it. */
  decode(channels: Span<Channel>, channelCount: i32, lineCount: i32): void {
    for (let index = 0; index < channelCount; index++) {
      const channel = channels[index];
      channel.spectrum.clear(lineCount);
      channel.hasFloor = this.floors[index].read(channel.curve);
      channel.hasResidue = channel.hasFloor;
    }
    // A packet that ends among its floors is silent.
    if (Bits.isOverrun()) return;
    for (let index = 0; index < this.couplingCount; index++) {
      const hasResidue = this.magnitudes[index].hasResidue || this.angles[index].hasResidue;
      this.magnitudes[index].hasResidue = hasResidue;
      this.angles[index].hasResidue = hasResidue;
    }
    for (let index = 0; index < this.submapCount; index++) {
      const submap = this.submaps[index];
      submap.residue.decode(submap.channels, submap.channelCount, lineCount);
    }
    for (let index = this.couplingCount - 1; index >= 0; index--) {
      uncouple(this.magnitudes[index].spectrum, this.angles[index].spectrum, lineCount);
    }
    for (let index = 0; index < channelCount; index++) {
      const channel = channels[index];
      if (channel.hasFloor) this.floors[index].apply(channel.curve, channel.spectrum, lineCount);
      else channel.spectrum.clear(lineCount);
    }
  }
}

/** Square polar coupling: one of the two keeps the magnitude, and the sign of the angle says which. */
function uncouple(magnitudes: Span<f32>, angles: Span<f32>, lineCount: i32): void {
  const zero = f32x4.splat(0);
  const signBit = i32x4.splat(i32.MIN_VALUE);
  for (let line = 0; line < lineCount; line += 4) {
    const magnitude = magnitudes.vector(line);
    const angle = angles.vector(line);
    const outward = v128.xor(angle, v128.and(f32x4.le(magnitude, zero), signBit));
    const isPositive = f32x4.gt(angle, zero);
    magnitudes.setVector(line, add(magnitude, v128.andnot(outward, isPositive)));
    angles.setVector(line, sub(magnitude, v128.and(outward, isPositive)));
  }
}
