import type { PcmEncoding } from './media-format.js';

/** The encoding of signed integers or floats of a width, or undefined if there is none. */
export function pcmEncodingOf(type: 's' | 'f', bits: number, littleEndian: boolean): PcmEncoding | undefined {
  if (type === 's' && bits === 8) return 's8';
  const widths = type === 's' ? [16, 24, 32, 40, 48, 56, 64] : [32, 64];
  return widths.includes(bits) ? (`${type}${bits}${littleEndian ? 'le' : 'be'}` as PcmEncoding) : undefined;
}

export function pcmSampleBytes(encoding: PcmEncoding): number {
  return parseInt(encoding.slice(1), 10) / 8;
}
