import { ByteReader } from '../../foundation/byte-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { bitsToHold, parseVorbisSetup, type VorbisSetup } from './vorbis-setup.js';
import { splitXiphLaced } from './xiph-lacing.js';

const BlockSize = { MIN: 64, MAX: 8192 } as const;

export interface VorbisConfig extends VorbisSetup {
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly shortBlockFrames: number;
  readonly longBlockFrames: number;
}

/** Reads the three Xiph-laced headers. Throws a `malformed` MediaError if they are not that. */
export function parseVorbisConfig(codecConfig: Uint8Array): VorbisConfig {
  const [identification, , setup] = splitXiphLaced(codecConfig, 'its Vorbis header');
  const damaged = (): MediaError => new MediaError('malformed', 'its Vorbis header is damaged');
  if (!identification || !setup) throw damaged();
  const reader = new ByteReader(identification, 'its Vorbis header', true);
  if (reader.latin1(7) !== '\x01vorbis' || reader.u32() !== 0) throw damaged();
  const channelCount = reader.u8();
  const sampleRate = reader.u32();
  // Three bit rates.
  reader.skip(12);
  const exponents = reader.u8();
  const shortBlockFrames = 1 << (exponents & 15);
  const longBlockFrames = 1 << (exponents >> 4);
  if (channelCount === 0 || sampleRate === 0) throw damaged();
  if (shortBlockFrames < BlockSize.MIN || shortBlockFrames > longBlockFrames || longBlockFrames > BlockSize.MAX) {
    throw damaged();
  }
  return { sampleRate, channelCount, shortBlockFrames, longBlockFrames, ...parseVorbisSetup(setup, channelCount) };
}

/** Follows a stream's block sizes: a packet decodes to a quarter of its own block and a quarter of the one before. */
export class VorbisPacketTimer {
  /** Of the last packet measured. */
  blockFrames: number;
  private readonly modeBits: number;

  constructor(readonly config: VorbisConfig) {
    this.blockFrames = config.shortBlockFrames;
    this.modeBits = bitsToHold(config.modes.length - 1);
  }

  /** How many audio frames the next packet decodes to, unless it is the first that its decoder sees. */
  measure(packet: Uint8Array): number {
    const { shortBlockFrames, longBlockFrames, modes } = this.config;
    const first = packet[0];
    if (first === undefined || first & 1) return 0;
    const isLong = modes[(first >> 1) & ((1 << this.modeBits) - 1)]?.isLong;
    if (isLong === undefined) return 0;
    // Only a long block says what came before it.
    const statedPrevious = (first >> (1 + this.modeBits)) & 1 ? longBlockFrames : shortBlockFrames;
    const previous = isLong ? statedPrevious : this.blockFrames;
    this.blockFrames = isLong ? longBlockFrames : shortBlockFrames;
    return (previous + this.blockFrames) / 4;
  }
}
