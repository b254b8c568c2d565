// 7.3.2.2: the picture parameter set.
import { damaged, unsupported } from '../refusals.js';
import { FLAT_LISTS, readScalingLists, type ScalingLists } from './scaling-lists.js';
import { Profile, type SequenceParameters } from './sequence-parameters.js';
import type { SyntaxReader } from './syntax-reader.js';

/** The modes of weighted prediction, numbered as by weighted_bipred_idc. */
export const Weighting = { DEFAULT: 0, EXPLICIT: 1, IMPLICIT: 2 } as const;

export interface PictureParameters {
  readonly sequence: SequenceParameters;
  readonly isCabac: boolean;
  readonly hasBottomFieldOrder: boolean;
  readonly defaultListLengths: readonly [number, number];
  readonly weightingOfP: number;
  readonly weightingOfB: number;
  readonly initialQp: number;
  readonly cbQpOffset: number;
  readonly crQpOffset: number;
  readonly hasFilterControl: boolean;
  readonly constrainsIntra: boolean;
  readonly hasRedundantCount: boolean;
  readonly allows8x8Transform: boolean;
  /** Those that apply, whichever set they come from. */
  readonly scalingLists: ScalingLists;
}

export function readPictureParametersIds(reader: SyntaxReader): { id: number; sequenceId: number } {
  return { id: reader.unsigned(255), sequenceId: reader.unsigned(31) };
}

export function readPictureParameters(reader: SyntaxReader, sequence: SequenceParameters): PictureParameters {
  const { profile } = sequence;
  const mayHaveSliceGroups = profile === Profile.BASELINE || profile === Profile.EXTENDED;
  readPictureParametersIds(reader);
  const [isCabac, hasBottomFieldOrder] = [reader.flag(), reader.flag()];
  if (reader.unsigned(7) > 0) {
    throw mayHaveSliceGroups ? unsupported('H.264 with slice groups') : damaged('its profile has no slice groups');
  }
  const defaultListLengths = [reader.unsigned(31) + 1, reader.unsigned(31) + 1] as const;
  const [weightingOfP, weightingOfB] = [reader.bits(1), reader.within(0, Weighting.IMPLICIT, reader.bits(2))];
  const initialQp = 26 + reader.signed(-26, 25);
  reader.signed(); // pic_init_qs_minus26
  const cbQpOffset = reader.signed(-12, 12);
  const [hasFilterControl, constrainsIntra, hasRedundantCount] = [reader.flag(), reader.flag(), reader.flag()];
  // Some encoders leave stray bytes here, in profiles that have nothing more to say.
  const isLong = reader.hasMoreData && !mayHaveSliceGroups && profile !== Profile.MAIN;
  const allows8x8Transform = isLong && reader.flag();
  const ownLists =
    isLong && reader.flag() ? readScalingLists(reader, allows8x8Transform, sequence.scalingLists) : undefined;
  return {
    sequence,
    isCabac,
    hasBottomFieldOrder,
    defaultListLengths,
    weightingOfP,
    weightingOfB,
    initialQp,
    cbQpOffset,
    crQpOffset: isLong ? reader.signed(-12, 12) : cbQpOffset,
    hasFilterControl,
    constrainsIntra,
    hasRedundantCount,
    allows8x8Transform,
    scalingLists: ownLists ?? sequence.scalingLists ?? FLAT_LISTS,
  };
}
