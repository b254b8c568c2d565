import { MediaError } from '../../../src/foundation/errors.js';
import { AAC_SAMPLE_RATES, AacObjectType, parseAudioSpecificConfig } from '../../../src/media/codec-config/aac.js';
import type { PcmFormat } from '../../../src/media/decoded-format.js';
import type { AudioFormat } from '../../../src/media/media-format.js';
import { damaged, type AudioCodec, type AudioCodecFactory, type PcmOutput } from '../audio-codec.js';
import { PacketBits } from '../dsp/packet-bits.js';
import { bandsAt, FRAME_LINES, type RateBands } from './bands.js';
import { configuredLayout, programLayout, type ChannelLayout } from './channel-layout.js';
import { FilterBank } from './filter-bank.js';
import { Noise } from './noise.js';
import { RawBlock } from './raw-block.js';

const ADTS_SYNC = 0xfff;
const CRC_BITS = 16;

/** What a configuration or an ADTS header says. */
interface Setup {
  readonly sampleRate: number;
  readonly channelConfiguration: number;
  readonly bands: RateBands;
  /** Undefined until a frame tells. */
  layout: ChannelLayout | undefined;
}

const notLowComplexity = (): MediaError => new MediaError('unsupported', 'it decodes only AAC-LC');

function setupOf(sampleRate: number, channelConfiguration: number): Setup {
  const layout = channelConfiguration === 0 ? undefined : configuredLayout(channelConfiguration);
  return { sampleRate, channelConfiguration, bands: bandsAt(sampleRate), layout };
}

/** AAC-LC (ISO 14496-3, subpart 4), raw or in ADTS. */
class AacCodec implements AudioCodec {
  notice: string | undefined;
  private readonly bits = new PacketBits();
  private readonly noise = new Noise();
  private readonly block = new RawBlock(this.bits, this.noise);
  private readonly banks = this.block.streams.map(() => new FilterBank());
  private setup: Setup | undefined;
  /** Of the last frame that was decoded. */
  private format: PcmFormat | undefined;

  constructor(
    { codecConfig }: AudioFormat,
    private readonly playsCoreOfSbr: boolean,
  ) {
    if (!codecConfig?.length) return;
    const config = parseAudioSpecificConfig(codecConfig);
    if (config.objectType !== AacObjectType.LC) throw notLowComplexity();
    if (config.hasShortFrames) throw new MediaError('unsupported', 'it does not decode frames of 960 samples');
    if (config.hasSbr) this.onSbr();
    this.setup = setupOf(config.coreSampleRate, config.channelConfiguration);
    if (config.program) this.setup.layout = programLayout(config.program);
  }

  decode(packet: Uint8Array, output: PcmOutput): void {
    const { bits } = this;
    bits.load(packet);
    this.noise.restart(packet);
    // No raw block begins so: it would be an empty one.
    if (bits.peekWord() >>> 20 === ADTS_SYNC) this.decodeAdts(output);
    else if (this.setup) this.decodeBlock(this.setup, output, 0);
    else throw damaged('a frame has no ADTS header');
  }

  conceal(output: PcmOutput): void {
    if (!this.format) return;
    const { channelCount } = this.format;
    const samples = output.reserve(this.format, FRAME_LINES);
    for (let channel = 0; channel < channelCount; channel++)
      this.banks[channel]!.fadeOut(samples, channel, channelCount);
  }

  flush(): void {
    for (const bank of this.banks) bank.reset();
  }

  /** ISO 14496-3, 1.A.2.2. */
  private decodeAdts(output: PcmOutput): void {
    const { bits } = this;
    bits.skip(15);
    const crcBits = bits.flag() ? 0 : CRC_BITS;
    const objectType = bits.read(2) + 1;
    const sampleRate = AAC_SAMPLE_RATES[bits.read(4)];
    bits.skip(1);
    const channelConfiguration = bits.read(3);
    bits.skip(28);
    const blocks = bits.read(2) + 1;
    bits.skip(blocks * crcBits);
    if (!sampleRate) throw damaged('an ADTS header has no valid sample rate');
    // Within an LC stream, another profile is far more likely to be a flipped bit.
    if (objectType !== AacObjectType.LC && !this.format) throw notLowComplexity();
    let { setup } = this;
    if (setup?.sampleRate !== sampleRate || setup.channelConfiguration !== channelConfiguration) {
      setup = setupOf(sampleRate, channelConfiguration);
    }
    for (let index = 0, frames = 0; index < blocks; index++) {
      frames += this.decodeBlock(setup, output, frames);
      bits.skip(crcBits);
    }
    this.setup = setup;
  }

  /** Gives how many frames it has added to the `firstFrame` that the packet has so far. */
  private decodeBlock(setup: Setup, output: PcmOutput, firstFrame: number): number {
    const { block } = this;
    block.read(setup.bands, setup.layout, setup.channelConfiguration === 0);
    if (block.hasSbr) this.onSbr();
    const { layout, channelsRead } = block;
    if (!layout || channelsRead === 0) throw damaged('a frame holds no sound');
    const { channelCount } = layout;
    if (firstFrame > 0 && channelCount !== this.format?.channelCount)
      throw damaged('the channels change within a frame');
    setup.layout = layout;
    const format = this.adoptFormat(setup.sampleRate, layout);
    const samples = output.reserve(format, firstFrame + FRAME_LINES);
    for (let channel = 0; channel < channelCount; channel++) {
      const { lines, tns, windows } = block.streams[channel]!;
      const to = firstFrame * channelCount + channel;
      if ((channelsRead >> channel) & 1) {
        tns.apply(lines);
        this.banks[channel]!.synthesize(lines, windows.sequence, windows.shape, samples, to, channelCount);
      } else {
        this.banks[channel]!.fadeOut(samples, to, channelCount);
      }
    }
    if (!block.isSignedByFaac) return FRAME_LINES;
    output.reserve(format, firstFrame);
    return 0;
  }

  private adoptFormat(sampleRate: number, { channelCount, channelMask }: ChannelLayout): PcmFormat {
    const { format } = this;
    if (
      format?.sampleRate === sampleRate &&
      format.channelCount === channelCount &&
      format.channelMask === channelMask
    ) {
      return format;
    }
    this.flush();
    return (this.format = { kind: 'pcm', sampleRate, channelCount, channelMask });
  }

  private onSbr(): void {
    if (!this.playsCoreOfSbr) throw new MediaError('unsupported', 'it does not decode HE-AAC');
    this.notice = 'HE-AAC needs ffmpeg; playing only its AAC-LC core, which lacks the high frequencies';
  }
}

export const aacCodec: AudioCodecFactory = (format) => new AacCodec(format, false);

/** The last resort for HE-AAC. */
export const aacCoreCodec: AudioCodecFactory = (format) => new AacCodec(format, true);
