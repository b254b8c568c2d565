import { MediaError } from '../../../src/foundation/errors.js';
import { AAC_SAMPLE_RATES, AacObjectType, parseAudioSpecificConfig } from '../../../src/media/codec-config/aac.js';
import type { PcmFormat } from '../../../src/media/decoded-format.js';
import type { AudioFormat } from '../../../src/media/media-format.js';
import type { AudioCodec, AudioCodecFactory, Packet } from '../audio-codec.js';
import { CodecModule } from '../codec-module.js';
import type { PcmOutput } from '../pcm-output.js';
import { damaged, unsupported } from '../refusals.js';
import type { AacCalls } from './aac-calls.js';
import { configuredLayout, programLayout, type ChannelLayout } from './channel-layout.js';
import { RawBlock } from './raw-block.js';

const BLOCK_FRAMES = 1024;
const AdtsSync = { VALUE: 0xfff, BITS: 12 } as const;
const CRC_BITS = 16;

/** What a configuration or an ADTS header says. */
interface Setup {
  readonly sampleRate: number;
  readonly channelConfiguration: number;
  /** Undefined until a frame tells. */
  layout: ChannelLayout | undefined;
}

const notLowComplexity = (): MediaError => new MediaError('unsupported', 'it decodes only AAC-LC');

function setupOf(sampleRate: number, channelConfiguration: number): Setup {
  const layout = channelConfiguration === 0 ? undefined : configuredLayout(channelConfiguration);
  return { sampleRate, channelConfiguration, layout };
}

/** AAC-LC (ISO 14496-3, subpart 4), raw or in ADTS. */
class AacCodec implements AudioCodec {
  notice: string | undefined;
  private readonly module = new CodecModule<AacCalls>();
  private readonly block = new RawBlock(this.module.calls);
  private setup: Setup | undefined;
  /** Of the last frame that was decoded. */
  private format: PcmFormat | undefined;

  constructor(
    { codecConfig }: AudioFormat,
    private readonly playsCoreOfSbr: boolean,
  ) {
    this.module.calls.aacOpen();
    if (!codecConfig?.length) return;
    const config = parseAudioSpecificConfig(codecConfig);
    if (config.objectType !== AacObjectType.LC) throw notLowComplexity();
    if (config.hasShortFrames) throw unsupported('frames of 960 samples');
    if (config.hasSbr) this.onSbr();
    this.setup = setupOf(config.coreSampleRate, config.channelConfiguration);
    if (config.program) this.setup.layout = programLayout(config.program);
  }

  decode(packet: Packet, output: PcmOutput): void {
    const { calls } = this.module;
    this.module.readPacket(packet);
    calls.aacRestartNoise();
    // No raw block begins so: it would be an empty one.
    if (calls.readBits(AdtsSync.BITS) === AdtsSync.VALUE) return this.putOut(this.decodeAdts(), output);
    if (!this.setup) throw damaged('a frame has no ADTS header');
    calls.skipBits(-AdtsSync.BITS);
    this.putOut(this.decodeBlock(this.setup, 0), output);
  }

  conceal(output: PcmOutput): void {
    if (!this.format) return;
    this.module.calls.aacSynthesize(this.format.channelCount, 0, 0);
    this.putOut(BLOCK_FRAMES, output);
  }

  flush(): void {
    this.module.calls.aacFlush();
  }

  private putOut(frameCount: number, output: PcmOutput): void {
    output.lend(this.format!, this.module.samples(frameCount * this.format!.channelCount));
  }

  /** Reads a frame after its sync word (ISO 14496-3, 1.A.2.2), and gives how many audio frames it holds. */
  private decodeAdts(): number {
    const bits = this.module.calls;
    bits.skipBits(3); // ID and layer
    const crcBits = bits.readBits(1) ? 0 : CRC_BITS;
    const objectType = bits.readBits(2) + 1;
    const sampleRate = AAC_SAMPLE_RATES[bits.readBits(4)];
    bits.skipBits(1); // private_bit
    const channelConfiguration = bits.readBits(3);
    bits.skipBits(28); // Four flags, the frame's length and the buffer's fullness.
    const blocks = bits.readBits(2) + 1;
    bits.skipBits(blocks * crcBits); // Where each later block begins, and the header's CRC.
    if (!sampleRate) throw damaged('an ADTS header has no valid sample rate');
    // Within an LC stream, another profile is far more likely to be a flipped bit.
    if (objectType !== AacObjectType.LC && !this.format) throw notLowComplexity();
    let { setup } = this;
    if (setup?.sampleRate !== sampleRate || setup.channelConfiguration !== channelConfiguration) {
      setup = setupOf(sampleRate, channelConfiguration);
    }
    let frames = 0;
    for (let index = 0; index < blocks; index++) {
      frames += this.decodeBlock(setup, frames);
      bits.skipBits(crcBits);
    }
    this.setup = setup;
    return frames;
  }

  /** Gives how many frames it has added to the `firstFrame` that the packet has so far. */
  private decodeBlock(setup: Setup, firstFrame: number): number {
    const { block } = this;
    this.module.calls.aacSelectBands(setup.sampleRate);
    block.read(setup.layout, setup.channelConfiguration === 0);
    if (block.hasSbr) this.onSbr();
    const { layout, channelsRead } = block;
    if (!layout || channelsRead === 0) throw damaged('a frame holds no sound');
    const { channelCount } = layout;
    if (firstFrame > 0 && channelCount !== this.format?.channelCount)
      throw damaged('the channels change within a frame');
    setup.layout = layout;
    this.adoptFormat(setup.sampleRate, layout);
    this.module.calls.aacSynthesize(channelCount, channelsRead, firstFrame);
    return block.isSignedByFaac ? 0 : BLOCK_FRAMES;
  }

  private adoptFormat(sampleRate: number, { channelCount, channelMask }: ChannelLayout): void {
    const { format } = this;
    if (format?.sampleRate === sampleRate && format.channelCount === channelCount && format.channelMask === channelMask)
      return;
    this.flush();
    this.format = { kind: 'pcm', sampleRate, channelCount, channelMask };
  }

  private onSbr(): void {
    if (!this.playsCoreOfSbr) throw unsupported('HE-AAC');
    this.notice = 'HE-AAC needs ffmpeg; playing only its AAC-LC core, which lacks the high frequencies';
  }
}

export const aacCodec: AudioCodecFactory = (format) => new AacCodec(format, false);

/** The last resort for HE-AAC. */
export const aacCoreCodec: AudioCodecFactory = (format) => new AacCodec(format, true);
