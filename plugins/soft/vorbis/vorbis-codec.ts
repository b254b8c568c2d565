import { latin1 } from '../../../src/foundation/byte-reader.js';
import { bitsToHold } from '../../../src/media/codec-config/vorbis-setup.js';
import { parseVorbisConfig, type VorbisConfig } from '../../../src/media/codec-config/vorbis.js';
import type { PcmFormat } from '../../../src/media/decoded-format.js';
import { checkSoundLimits, type AudioCodec, type AudioCodecFactory, type Packet } from '../audio-codec.js';
import { CodecModule } from '../codec-module.js';
import type { PcmOutput } from '../pcm-output.js';
import { damaged } from '../refusals.js';
import { buildSetup, type Mode } from './build-setup.js';
import type { VorbisCalls } from './vorbis-calls.js';

/** By channel count: the speakers, and the coded channel that each gets (Vorbis I, 4.3.9). Others keep their order. */
const LAYOUTS: Readonly<Record<number, { readonly mask: number; readonly order: readonly number[] }>> = {
  3: { mask: 0x7, order: [0, 2, 1] },
  4: { mask: 0x33, order: [0, 1, 2, 3] },
  5: { mask: 0x37, order: [0, 2, 1, 3, 4] },
  6: { mask: 0x3f, order: [0, 2, 1, 5, 3, 4] },
  7: { mask: 0x70f, order: [0, 2, 1, 6, 5, 3, 4] },
  8: { mask: 0x63f, order: [0, 2, 1, 7, 5, 6, 3, 4] },
};

/** It follows the first byte of a header packet. */
const SIGNATURE = 'vorbis';

const hasSignature = ({ data, sizeBytes }: Packet): boolean =>
  latin1(data, 1, Math.min(sizeBytes, 1 + SIGNATURE.length)) === SIGNATURE;

class VorbisCodec implements AudioCodec {
  private readonly format: PcmFormat;
  private readonly module = new CodecModule<VorbisCalls>();
  private readonly modes: readonly Mode[];
  /** Of the next block, as far as it is known. */
  private expectsLong = false;

  constructor(config: VorbisConfig) {
    checkSoundLimits(config);
    const { sampleRate, channelCount } = config;
    const layout = LAYOUTS[channelCount];
    this.format = { kind: 'pcm', sampleRate, channelCount, channelMask: layout?.mask };
    this.modes = buildSetup(this.module, config, layout?.order);
  }

  decode(packet: Packet, output: PcmOutput): void {
    const { module, modes } = this;
    const { calls } = module;
    module.readPacket(packet, true);
    const isHeader = calls.readBits(1) === 1;
    if (isHeader && hasSignature(packet)) return;
    const mode = modes[calls.readBitsLowFirst(bitsToHold(modes.length - 1))];
    if (isHeader || !mode) throw damaged('a Vorbis packet has no valid mode');
    this.expectsLong = mode.isLong;
    // A long block tells the sizes of its neighbours. The earlier one's is known already.
    const nextIsLong = mode.isLong && calls.readBitsLowFirst(2) >= 2;
    this.putOut(calls.vorbisDecodeBlock(mode.mapping, mode.isLong), output);
    this.expectsLong = nextIsLong;
  }

  /** A silent block, so that the windows fade the sound out and in. */
  conceal(output: PcmOutput): void {
    this.putOut(this.module.calls.vorbisSilentBlock(this.expectsLong), output);
  }

  flush(): void {
    this.module.calls.vorbisFlush();
  }

  private putOut(frameCount: number, output: PcmOutput): void {
    output.lend(this.format, this.module.samples(frameCount * this.format.channelCount));
  }
}

export const vorbisCodec: AudioCodecFactory = ({ codecConfig = new Uint8Array(0) }) =>
  new VorbisCodec(parseVorbisConfig(codecConfig));
