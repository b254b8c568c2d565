import { readBigEndian } from '../foundation/byte-reader.js';
import { MAX_NAL_UNITS, splitNalUnits } from './codec-config/nal-syntax.js';
import type { MediaFormat } from './media-format.js';
import { Mime } from './mime.js';

/** Table 7-1 of H.264. */
export const AvcNalType = { SLICE: 1, PARTITION_A: 2, IDR_SLICE: 5, SEI: 6, SPS: 7, PPS: 8 } as const;
const AVC_RECORD_VERSION = 1;

export const avcNalTypeOf = (unit: Uint8Array): number => unit[0]! & 0x1f;
export const isAvcReference = (unit: Uint8Array): boolean => (unit[0]! & 0x60) !== 0;

/** The unit behind a length field, cut short where the data ends, and where the next should start. */
function unitAt(data: Uint8Array, offset: number, lengthBytes: number): { unit: Uint8Array; end: number } {
  const start = offset + lengthBytes;
  const end = start + readBigEndian(data.subarray(offset, start));
  return { unit: data.subarray(start, end), end };
}

/** The parameter sets of an H.264 track's configuration. */
export function avcConfigUnits(config: Uint8Array | undefined): Uint8Array[] {
  if (config?.[0] !== AVC_RECORD_VERSION) return config ? splitNalUnits(config) : [];
  const units: Uint8Array[] = [];
  let offset = 5;
  // The sequence sets, then the picture sets.
  for (const countMask of [0x1f, 0xff]) {
    for (let count = (config[offset++] ?? 0) & countMask; count > 0; count--) {
      const { unit, end } = unitAt(config, offset, 2);
      if (unit.length > 0) units.push(unit);
      offset = end;
    }
  }
  return units;
}

/** The size of the length before each unit of a sample, or undefined for a track whose units follow start codes. */
export function avcLengthBytes(config: Uint8Array | undefined): number | undefined {
  return config?.[0] === AVC_RECORD_VERSION ? ((config[4] ?? 3) & 3) + 1 : undefined;
}

/** The NAL units of a sample of an H.264 track with that configuration. */
export function avcSampleUnits(sample: Uint8Array, config: Uint8Array | undefined): Uint8Array[] {
  const lengthBytes = avcLengthBytes(config);
  if (lengthBytes === undefined) return splitNalUnits(sample);
  const units: Uint8Array[] = [];
  let offset = 0;
  while (offset + lengthBytes < sample.length && units.length < MAX_NAL_UNITS) {
    const { unit, end } = unitAt(sample, offset, lengthBytes);
    // Some phones put several units, with start codes between them, behind one length.
    for (const part of splitNalUnits(unit, true)) units.push(part);
    offset = end;
  }
  // Some muxers store Annex B samples behind a record that promises lengths.
  const hasStartCode = sample[0] === 0 && sample[1] === 0 && sample[2] === 0 && sample[3] === 1;
  return hasStartCode && offset !== sample.length ? splitNalUnits(sample) : units;
}

/** Whether a sample is an H.264 picture that no other refers to, so that skipping it harms nothing else. */
export function isNonReferencePicture(format: MediaFormat, sample: Uint8Array): boolean {
  if (format.mime !== Mime.H264) return false;
  // Later pictures may need a parameter set that comes with it.
  const deciding: number[] = [AvcNalType.SLICE, AvcNalType.IDR_SLICE, AvcNalType.SPS, AvcNalType.PPS];
  const first = avcSampleUnits(sample, format.codecConfig).find((unit) => deciding.includes(avcNalTypeOf(unit)));
  return first !== undefined && avcNalTypeOf(first) === AvcNalType.SLICE && !isAvcReference(first);
}
