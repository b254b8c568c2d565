// 7.3.3: the slice header.
import { AvcNalType, avcNalTypeOf, isAvcReference } from '../../../src/media/nal-units.js';
import { damaged, unsupported } from '../refusals.js';
import { MAX_STORED_FRAMES } from './limits.js';
import type { ParameterSets } from './parameter-sets.js';
import { Weighting, type PictureParameters } from './picture-parameters.js';
import { Profile } from './sequence-parameters.js';
import type { SyntaxReader } from './syntax-reader.js';

/** Table 7-6. */
export const SliceType = { P: 0, B: 1, I: 2 } as const;
const FILTER_OFF = 1;
/** Enough to make every frame a long-term one and to let it go again, twice over. */
const MAX_MARKING_OPERATIONS = 4 * MAX_STORED_FRAMES + 2;

/** Table 7-7. `difference` leads from the picture number before. */
type ListModification = { readonly difference: number } | { readonly longTermIndex: number };

/** Table 7-9. `distance` leads back from the current frame_num. */
export type MarkingOperation =
  | { readonly type: 'dropShortTerm'; readonly distance: number }
  | { readonly type: 'dropLongTerm' | 'dropLongTermFrom' | 'keepCurrent'; readonly longTermIndex: number }
  | { readonly type: 'makeLongTerm'; readonly distance: number; readonly longTermIndex: number }
  | { readonly type: 'dropAll' };

interface Weight {
  readonly weight: number;
  readonly offset: number;
}

interface WeightTable {
  readonly lumaLog2Denominator: number;
  readonly chromaLog2Denominator: number;
  /** By list, reference index and plane. */
  readonly weights: readonly (readonly (readonly Weight[])[])[];
}

interface Filtering {
  readonly disableIdc: number;
  readonly offsetA: number;
  readonly offsetB: number;
}

export interface SliceHeader {
  readonly parameters: PictureParameters;
  readonly isIdr: boolean;
  readonly isReference: boolean;
  readonly firstMacroblock: number;
  readonly type: number;
  readonly frameNum: number;
  readonly orderCountLsb: number;
  /** What is added to the order counts of the top field, and then of the bottom one. */
  readonly orderCountDeltas: readonly [number, number];
  readonly isRedundant: boolean;
  readonly isDirectSpatial: boolean;
  /** For each list that the slice has. */
  readonly listLengths: readonly number[];
  readonly listModifications: readonly (readonly ListModification[])[];
  readonly weighting: number;
  readonly weightTable: WeightTable | undefined;
  /** Undefined for the sliding window. */
  readonly marking: readonly MarkingOperation[] | undefined;
  readonly cabacInitIdc: number;
  readonly qp: number;
  readonly filtering: Filtering;
}

function readListLengths(reader: SyntaxReader, type: number, parameters: PictureParameters): number[] {
  if (type === SliceType.I) return [];
  const defaults = parameters.defaultListLengths.slice(0, type === SliceType.B ? 2 : 1);
  return reader.flag() ? defaults.map(() => reader.unsigned(31) + 1) : defaults;
}

/** 7.3.3.1, for one list. */
function readListModifications(reader: SyntaxReader, listLength: number, maxFrameNum: number): ListModification[] {
  const modifications: ListModification[] = [];
  if (!reader.flag()) return modifications;
  for (let idc; (idc = reader.unsigned(3)) !== 3;) {
    const value = reader.unsigned(maxFrameNum - 1);
    modifications.push(idc === 2 ? { longTermIndex: value } : { difference: idc === 0 ? -value - 1 : value + 1 });
    reader.within(1, listLength, modifications.length);
  }
  return modifications;
}

/** 7.3.3.2 */
function readWeightTable(reader: SyntaxReader, listLengths: readonly number[]): WeightTable {
  const [lumaLog2Denominator, chromaLog2Denominator] = [reader.unsigned(7), reader.unsigned(7)];
  const readPlanes = (count: number, log2Denominator: number): Weight[] => {
    const isPresent = reader.flag();
    return Array.from({ length: count }, () =>
      isPresent
        ? { weight: reader.signed(-128, 128), offset: reader.signed(-128, 127) }
        : { weight: 1 << log2Denominator, offset: 0 },
    );
  };
  const weights = listLengths.map((length) =>
    Array.from({ length }, () => [...readPlanes(1, lumaLog2Denominator), ...readPlanes(2, chromaLog2Denominator)]),
  );
  return { lumaLog2Denominator, chromaLog2Denominator, weights };
}

function readMarkingOperation(reader: SyntaxReader): MarkingOperation | undefined {
  const readIndex = (): number => reader.unsigned(MAX_STORED_FRAMES);
  switch (reader.unsigned(6)) {
    case 1:
      return { type: 'dropShortTerm', distance: reader.unsigned() + 1 };
    case 2:
      return { type: 'dropLongTerm', longTermIndex: readIndex() };
    case 3:
      return { type: 'makeLongTerm', distance: reader.unsigned() + 1, longTermIndex: readIndex() };
    case 4:
      return { type: 'dropLongTermFrom', longTermIndex: readIndex() };
    case 5:
      return { type: 'dropAll' };
    case 6:
      return { type: 'keepCurrent', longTermIndex: readIndex() };
    default:
      return undefined;
  }
}

/** 7.3.3.3 */
function readMarking(reader: SyntaxReader, isIdr: boolean): MarkingOperation[] | undefined {
  if (isIdr) {
    reader.skip(1); // no_output_of_prior_pics_flag: a player shows them all the same.
    return reader.flag() ? [{ type: 'keepCurrent', longTermIndex: 0 }] : undefined;
  }
  if (!reader.flag()) return undefined;
  const operations: MarkingOperation[] = [];
  for (let operation; (operation = readMarkingOperation(reader));) {
    reader.within(1, MAX_MARKING_OPERATIONS, operations.push(operation));
  }
  return operations;
}

function readFiltering(reader: SyntaxReader, { hasFilterControl }: PictureParameters): Filtering {
  const disableIdc = hasFilterControl ? reader.unsigned(2) : 0;
  const readOffset = (): number => (hasFilterControl && disableIdc !== FILTER_OFF ? 2 * reader.signed(-6, 6) : 0);
  return { disableIdc, offsetA: readOffset(), offsetB: readOffset() };
}

/** `reader` has the payload of `unit`, and is left at the slice data. */
export function readSliceHeader(unit: Uint8Array, reader: SyntaxReader, sets: ParameterSets): SliceHeader {
  const isIdr = avcNalTypeOf(unit) === AvcNalType.IDR_SLICE;
  const isReference = isAvcReference(unit);
  const firstMacroblock = reader.unsigned();
  const type = reader.unsigned(9) % 5;
  const parameters = sets.activate(reader.unsigned(255));
  const { profile, widthMbs, heightMbs, frameNumBits, orderCounting, mayHaveFields } = parameters.sequence;
  if (type > SliceType.I || avcNalTypeOf(unit) === AvcNalType.PARTITION_A) {
    if (profile === Profile.EXTENDED) throw unsupported('H.264 with switching slices or data partitions');
    throw damaged('a slice is of a kind that its profile lacks');
  }
  if (isIdr && type !== SliceType.I) throw damaged('a key frame refers to other pictures');
  reader.within(0, widthMbs * heightMbs - 1, firstMacroblock);
  const frameNum = reader.bits(frameNumBits);
  if (mayHaveFields && reader.flag()) throw unsupported('interlaced H.264');
  if (isIdr) reader.unsigned(); // idr_pic_id
  const orderCountLsb = orderCounting.type === 0 ? reader.bits(orderCounting.lsbBits) : 0;
  const hasTopDelta = orderCounting.type === 1 && orderCounting.hasDeltas;
  const hasBottomDelta = parameters.hasBottomFieldOrder && (hasTopDelta || orderCounting.type === 0);
  const orderCountDeltas = [hasTopDelta ? reader.signed() : 0, hasBottomDelta ? reader.signed() : 0] as const;
  const isRedundant = parameters.hasRedundantCount && reader.unsigned(127) > 0;
  const isDirectSpatial = type === SliceType.B && reader.flag();
  const listLengths = readListLengths(reader, type, parameters);
  const listModifications = listLengths.map((length) => readListModifications(reader, length, 2 ** frameNumBits));
  const weighting = [parameters.weightingOfP, parameters.weightingOfB, Weighting.DEFAULT][type]!;
  return {
    parameters,
    isIdr,
    isReference,
    firstMacroblock,
    type,
    frameNum,
    orderCountLsb,
    orderCountDeltas,
    isRedundant,
    isDirectSpatial,
    listLengths,
    listModifications,
    weighting,
    weightTable: weighting === Weighting.EXPLICIT ? readWeightTable(reader, listLengths) : undefined,
    marking: isReference ? readMarking(reader, isIdr) : undefined,
    cabacInitIdc: parameters.isCabac && type !== SliceType.I ? reader.unsigned(2) : 0,
    qp: reader.within(0, 51, parameters.initialQp + reader.signed()),
    filtering: readFiltering(reader, parameters),
  };
}

/** 7.4.1.2.4 */
export function areOfOnePicture(a: SliceHeader, b: SliceHeader): boolean {
  return (
    a.parameters.sequence === b.parameters.sequence &&
    a.frameNum === b.frameNum &&
    a.isIdr === b.isIdr &&
    a.isReference === b.isReference &&
    a.orderCountLsb === b.orderCountLsb &&
    a.orderCountDeltas.every((delta, field) => delta === b.orderCountDeltas[field])
  );
}

/** After such a picture, frame_num and the order counts start again. */
export const dropsAllReferences = ({ marking }: SliceHeader): boolean =>
  marking?.some(({ type }) => type === 'dropAll') ?? false;
