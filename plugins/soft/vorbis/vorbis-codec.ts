import { latin1 } from '../../../src/foundation/byte-reader.js';
import { MediaError } from '../../../src/foundation/errors.js';
import { bitsToHold } from '../../../src/media/codec-config/vorbis-setup.js';
import { parseVorbisConfig, type VorbisConfig } from '../../../src/media/codec-config/vorbis.js';
import type { PcmFormat } from '../../../src/media/decoded-format.js';
import { MAX_CHANNELS, MAX_SAMPLE_RATE } from '../../../src/media/media-sample.js';
import { damaged, type AudioCodec, type AudioCodecFactory, type PcmOutput } from '../audio-codec.js';
import { PacketBits } from '../dsp/packet-bits.js';
import { BlockShape, lapBlocks } from './block-lapper.js';
import { buildCodebooks, partAt } from './codebook.js';
import { Floor0 } from './floor-0.js';
import { Floor1 } from './floor-1.js';
import { CodedChannel, Mapping } from './mapping.js';
import { Residue, ResidueScratch } from './residue.js';

/** By channel count: the speakers, and the coded channel that each gets (Vorbis I, 4.3.9). Others keep their order. */
const LAYOUTS: Readonly<Record<number, { readonly mask: number; readonly order: readonly number[] }>> = {
  3: { mask: 0x7, order: [0, 2, 1] },
  4: { mask: 0x33, order: [0, 1, 2, 3] },
  5: { mask: 0x37, order: [0, 2, 1, 3, 4] },
  6: { mask: 0x3f, order: [0, 2, 1, 5, 3, 4] },
  7: { mask: 0x70f, order: [0, 2, 1, 6, 5, 3, 4] },
  8: { mask: 0x63f, order: [0, 2, 1, 7, 5, 6, 3, 4] },
};
/** Times full scale. Packets have no checksum, but only damage decodes to this. */
const MAX_LEVEL = 2 ** 16;

class VorbisCodec implements AudioCodec {
  private readonly format: PcmFormat;
  private readonly bits = new PacketBits();
  private readonly short: BlockShape;
  private readonly long: BlockShape;
  private readonly modes: readonly { readonly isLong: boolean; readonly mapping: Mapping }[];
  /** In the order of the output. */
  private readonly channels: readonly CodedChannel[];
  private readonly earlierBlocks: Float32Array[];
  private earlierShape: BlockShape | undefined;
  /** Of the next block, as far as it is known. */
  private expectedShape: BlockShape;

  constructor(config: VorbisConfig) {
    const { sampleRate, channelCount, shortBlockFrames, longBlockFrames } = config;
    if (channelCount > MAX_CHANNELS || sampleRate > MAX_SAMPLE_RATE) {
      throw new MediaError('limit', `${channelCount} channels at ${sampleRate} Hz are out of range`);
    }
    const layout = LAYOUTS[channelCount];
    const maxLines = longBlockFrames / 2;
    const coded = Array.from({ length: channelCount }, () => new CodedChannel(new Float32Array(maxLines)));
    const codebooks = buildCodebooks(config.codebooks);
    const floors = config.floors.map((floor) =>
      floor.type === 0 ? new Floor0(floor, codebooks, [shortBlockFrames / 2, maxLines]) : new Floor1(floor, codebooks),
    );
    const scratch = new ResidueScratch(channelCount * maxLines);
    const residues = config.residues.map((residue) => new Residue(residue, codebooks, scratch));
    const mappings = config.mappings.map((mapping) => new Mapping(mapping, coded, floors, residues));
    this.format = { kind: 'pcm', sampleRate, channelCount, channelMask: layout?.mask };
    this.modes = config.modes.map(({ isLong, mapping }) => ({ isLong, mapping: partAt(mappings, mapping) }));
    this.channels = layout?.order.map((index) => coded[index]!) ?? coded;
    this.earlierBlocks = coded.map(() => new Float32Array(maxLines));
    this.short = this.expectedShape = new BlockShape(shortBlockFrames);
    this.long = new BlockShape(longBlockFrames);
  }

  decode(packet: Uint8Array, output: PcmOutput): void {
    const { bits, modes } = this;
    bits.loadLowFirst(packet);
    const isHeader = bits.flag();
    if (isHeader && latin1(packet, 1, 6) === 'vorbis') return;
    const mode = modes[bits.readLowFirst(bitsToHold(modes.length - 1))];
    if (isHeader || !mode) throw damaged('a Vorbis packet has no valid mode');
    const shape = (this.expectedShape = mode.isLong ? this.long : this.short);
    // A long block tells the sizes of its neighbours. The earlier one's is known already.
    const nextIsLong = mode.isLong && bits.readLowFirst(2) >= 2;
    mode.mapping.decode(bits, shape.frames >> 1);
    for (const { spectrum } of this.channels) {
      shape.imdct.transform(spectrum, 0, spectrum, 0);
      if (!(Math.abs(spectrum[0]!) < MAX_LEVEL)) throw damaged('a Vorbis packet is far too loud');
    }
    this.finishBlock(shape, output);
    this.expectedShape = nextIsLong ? this.long : this.short;
  }

  /** A silent block, so that the windows fade the sound out and in. */
  conceal(output: PcmOutput): void {
    for (const { spectrum } of this.channels) spectrum.fill(0);
    this.finishBlock(this.expectedShape, output);
  }

  flush(): void {
    this.earlierShape = undefined;
  }

  private finishBlock(shape: BlockShape, output: PcmOutput): void {
    const { channels, earlierBlocks, earlierShape } = this;
    const samples = earlierShape && output.reserve(this.format, (earlierShape.frames + shape.frames) >> 2);
    for (let index = 0; index < channels.length; index++) {
      const channel = channels[index]!;
      const earlier = earlierBlocks[index]!;
      if (samples) lapBlocks(earlier, earlierShape, channel.spectrum, shape, samples, index, channels.length);
      earlierBlocks[index] = channel.spectrum;
      channel.spectrum = earlier;
    }
    this.earlierShape = shape;
  }
}

export const vorbisCodec: AudioCodecFactory = ({ codecConfig = new Uint8Array(0) }) =>
  new VorbisCodec(parseVorbisConfig(codecConfig));
