import { BitReader } from '../../foundation/bit-reader.js';
import { MediaError } from '../../foundation/errors.js';

/** By sampling frequency index, as in an AudioSpecificConfig and an ADTS header. */
export const AAC_SAMPLE_RATES: readonly number[] = [
  96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8_000, 7_350,
];

/** By channel configuration. 0 where a program config element tells, and for reserved values. */
export const AAC_CHANNEL_COUNTS: readonly number[] = [0, 1, 2, 3, 4, 5, 6, 8, 0, 0, 0, 7, 8, 24, 8, 0];

export const AacObjectType = { LC: 2, SBR: 5, PS: 29, USAC: 42 } as const;
/** Main, LC, SSR and LTP: the types whose GASpecificConfig has no members of their own. */
const LAST_PLAIN_OBJECT_TYPE = 4;
const ESCAPED_OBJECT_TYPE = 31;
const EXPLICIT_RATE_INDEX = 15;
const SyncExtension = { SBR: 0x2b7, PS: 0x548, BITS: 11 } as const;

export interface AacProgramElement {
  readonly isPair: boolean;
  readonly tag: number;
}

/** Which elements a frame holds, and where their speakers are. Each list runs from the front to the back. */
export interface AacProgram {
  readonly front: readonly AacProgramElement[];
  readonly side: readonly AacProgramElement[];
  readonly back: readonly AacProgramElement[];
  /** The tags of these. */
  readonly lowFrequency: readonly number[];
  readonly couplingCount: number;
  readonly channelCount: number;
}

export interface AacConfig {
  /** Of the core coder: LC for HE-AAC. */
  readonly objectType: number;
  /** Of the output, as far as the configuration tells: SBR that only the samples signal doubles it. */
  readonly sampleRate: number;
  /** Of the output, likewise. 0 where the configuration does not tell. */
  readonly channelCount: number;
  readonly hasSbr: boolean;
  readonly hasPs: boolean;
  readonly coreSampleRate: number;
  readonly channelConfiguration: number;
  /** Where the channel configuration is 0. */
  readonly program: AacProgram | undefined;
  /** Of 960 samples in place of 1024. */
  readonly hasShortFrames: boolean;
}

/** Reads an AudioSpecificConfig (ISO 14496-3, 1.6.2.1). Throws a `malformed` MediaError if it is not one. */
export function parseAudioSpecificConfig(data: Uint8Array): AacConfig {
  const bits = new BitReader(data, 'its AAC configuration');
  let objectType = readObjectType(bits);
  const coreSampleRate = readSampleRate(bits);
  let sampleRate = coreSampleRate;
  const channelConfiguration = bits.bits(4);
  let program: AacProgram | undefined;
  let hasShortFrames = false;
  let hasPs = objectType === AacObjectType.PS;
  let hasSbr = hasPs || objectType === AacObjectType.SBR;
  if (hasSbr) {
    sampleRate = readSampleRate(bits);
    objectType = readObjectType(bits);
  }
  if (objectType <= LAST_PLAIN_OBJECT_TYPE && bits.remainingBits >= 3) {
    hasShortFrames = bits.flag();
    // The core coder's delay if there is one, and the extension flag.
    bits.skip(bits.flag() ? 15 : 1);
    if (channelConfiguration === 0 && bits.remainingBits > 0) program = readProgram(bits);
    // This form of signalling comes last, where a decoder that knows no SBR does not look.
    if (!hasSbr && follows(bits, SyncExtension.SBR, 6) && readObjectType(bits) === AacObjectType.SBR && bits.flag()) {
      hasSbr = true;
      sampleRate = readSampleRate(bits);
      hasPs = follows(bits, SyncExtension.PS, 1) && bits.flag();
    }
  }
  const coreChannelCount = program?.channelCount ?? AAC_CHANNEL_COUNTS[channelConfiguration]!;
  const channelCount = hasPs && coreChannelCount === 1 ? 2 : coreChannelCount;
  return {
    objectType,
    sampleRate,
    channelCount,
    hasSbr,
    hasPs,
    coreSampleRate,
    channelConfiguration,
    program,
    hasShortFrames,
  };
}

/** The AudioSpecificConfig of a Main, LC, SSR or LTP stream with frames of 1024. */
export function buildAudioSpecificConfig(
  objectType: number,
  sampleRate: number,
  channelConfiguration: number,
): Uint8Array {
  const field = (value: number, width: number): string => value.toString(2).padStart(width, '0');
  const rateIndex = AAC_SAMPLE_RATES.indexOf(sampleRate);
  const rate = rateIndex >= 0 ? field(rateIndex, 4) : field(EXPLICIT_RATE_INDEX, 4) + field(sampleRate, 24);
  const digits = field(objectType, 5) + rate + field(channelConfiguration, 4) + field(0, 3);
  return Uint8Array.from(digits.match(/.{8}/g) ?? [], (byte) => parseInt(byte, 2));
}

function readObjectType(bits: BitReader): number {
  const type = bits.bits(5);
  return type === ESCAPED_OBJECT_TYPE ? 32 + bits.bits(6) : type;
}

function readSampleRate(bits: BitReader): number {
  const index = bits.bits(4);
  const sampleRate = index === EXPLICIT_RATE_INDEX ? bits.bits(24) : AAC_SAMPLE_RATES[index];
  if (!sampleRate) throw new MediaError('malformed', 'its AAC configuration has no valid sample rate');
  return sampleRate;
}

function follows(bits: BitReader, syncWord: number, bodyBits: number): boolean {
  return bits.remainingBits >= SyncExtension.BITS + bodyBits && bits.bits(SyncExtension.BITS) === syncWord;
}

/** Reads a whole program_config_element (4.4.1.1). */
export function readProgram(bits: Pick<BitReader, 'bits' | 'flag' | 'skip' | 'alignToByte'>): AacProgram {
  // Instance tag, object type and sampling frequency index.
  bits.skip(10);
  const [frontCount, sideCount, backCount] = [bits.bits(4), bits.bits(4), bits.bits(4)];
  const [lowFrequencyCount, dataCount, couplingCount] = [bits.bits(2), bits.bits(3), bits.bits(4)];
  for (const mixdownBits of [4, 4, 3]) if (bits.flag()) bits.skip(mixdownBits);
  const readElements = (length: number): AacProgramElement[] =>
    Array.from({ length }, () => ({ isPair: bits.flag(), tag: bits.bits(4) }));
  const [front, side, back] = [readElements(frontCount), readElements(sideCount), readElements(backCount)];
  const lowFrequency = Array.from({ length: lowFrequencyCount }, () => bits.bits(4));
  bits.skip(4 * dataCount + 5 * couplingCount);
  bits.alignToByte();
  const commentBytes = bits.bits(8);
  bits.skip(8 * commentBytes);
  const channelCount = [...front, ...side, ...back].reduce(
    (sum, { isPair }) => sum + (isPair ? 2 : 1),
    lowFrequencyCount,
  );
  return { front, side, back, lowFrequency, couplingCount, channelCount };
}
