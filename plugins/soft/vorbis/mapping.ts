import { damagedSetup, type VorbisMapping } from '../../../src/media/codec-config/vorbis-setup.js';
import type { PacketBits } from '../dsp/packet-bits.js';
import { partAt } from './codebook.js';
import { FloorCurve, type Floor } from './floor.js';
import type { Residue, ResidueChannel } from './residue.js';

/** One channel of the packet that is being decoded. */
export class CodedChannel implements ResidueChannel {
  readonly curve = new FloorCurve();
  hasFloor = false;
  hasResidue = false;

  constructor(public spectrum: Float32Array) {}
}

/** Which floor and residue each channel has, and which channels are coupled (Vorbis I, 4.3.2 to 4.3.6). */
export class Mapping {
  /** By channel. */
  private readonly floors: readonly Floor[];
  private readonly submaps: readonly { readonly residue: Residue; readonly channels: readonly CodedChannel[] }[];
  private readonly couplings: readonly { readonly magnitude: CodedChannel; readonly angle: CodedChannel }[];

  constructor(
    { couplings, channelSubmaps, submaps }: VorbisMapping,
    private readonly channels: readonly CodedChannel[],
    floors: readonly Floor[],
    residues: readonly Residue[],
  ) {
    this.floors = channelSubmaps.map((submap) => partAt(floors, partAt(submaps, submap).floor));
    this.submaps = submaps.map(({ residue }, submap) => ({
      residue: partAt(residues, residue),
      channels: channels.filter((_, channel) => channelSubmaps[channel] === submap),
    }));
    this.couplings = couplings.map(({ magnitude, angle }) => {
      if (magnitude === angle) throw damagedSetup();
      return { magnitude: partAt(channels, magnitude), angle: partAt(channels, angle) };
    });
  }

  /** Leaves each channel's spectrum in it. */
  decode(bits: PacketBits, lineCount: number): void {
    const { channels, floors, couplings } = this;
    for (let index = 0; index < channels.length; index++) {
      const channel = channels[index]!;
      channel.spectrum.fill(0, 0, lineCount);
      channel.hasResidue = channel.hasFloor = floors[index]!.read(bits, channel.curve);
    }
    // A packet that ends among its floors is silent.
    if (bits.isOverrun) return;
    for (const { magnitude, angle } of couplings) {
      magnitude.hasResidue = angle.hasResidue = magnitude.hasResidue || angle.hasResidue;
    }
    for (const submap of this.submaps) submap.residue.decode(bits, submap.channels, lineCount);
    for (let index = couplings.length - 1; index >= 0; index--) {
      uncouple(couplings[index]!.magnitude.spectrum, couplings[index]!.angle.spectrum, lineCount);
    }
    for (let index = 0; index < channels.length; index++) {
      const { hasFloor, curve, spectrum } = channels[index]!;
      if (hasFloor) floors[index]!.apply(curve, spectrum, lineCount);
      else spectrum.fill(0, 0, lineCount);
    }
  }
}

/** Square polar coupling, in arithmetic: the signs are random, so branches on them would be mispredicted. */
function uncouple(magnitudes: Float32Array, angles: Float32Array, lineCount: number): void {
  for (let line = 0; line < lineCount; line++) {
    const magnitude = magnitudes[line]!;
    const angle = angles[line]!;
    const halfSign = Number(magnitude > 0) - 0.5;
    const size = Math.abs(angle);
    magnitudes[line] = magnitude + halfSign * (angle - size);
    angles[line] = magnitude - halfSign * (angle + size);
  }
}
