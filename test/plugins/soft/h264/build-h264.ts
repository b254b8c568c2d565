// Writes CAVLC streams with the tools that x264 lacks. The test scripts the headers, and the macroblocks are random.
import { field, padded, repeat, toBytes } from '../bit-text.js';
import { seededRandom } from '../seeded.js';
import { annexB } from './streams.js';

const [WIDTH_MBS, HEIGHT_MBS] = [4, 3];
const MACROBLOCKS = WIDTH_MBS * HEIGHT_MBS;
const SLICE_TYPES = { P: 0, B: 1, I: 2, SP: 3 };
/** The lists of each partition, as bits, by mb_type of a B slice. */
const B_PAIRS = ['11', '22', '12', '21', '13', '23', '31', '32', '33'];
const B_PARTITIONS = ['', '1', '2', '3', ...B_PAIRS.flatMap((pair) => [pair, pair])];
/** The lists and the number of vectors, by sub_mb_type. */
const SUB_TYPES = {
  P: ['11', '12', '12', '14'],
  B: ['00', '11', '21', '31', '12', '12', '22', '22', '32', '32', '14', '24', '34'],
};

const u = (value, count = 1) => field(Number(value) % 2 ** count, count);
const ue = (value) => field(value + 1, 2 * (31 - Math.clz32(value + 1)) + 1);
const se = (value) => ue(value > 0 ? 2 * value - 1 : -2 * value);
const optional = (value, write) => (value ? `1${write(value)}` : '0');

function nalUnit(header, bits) {
  const bytes = [header];
  for (const byte of toBytes(`${bits}1`)) {
    if (byte < 4 && bytes.at(-1) === 0 && bytes.at(-2) === 0) bytes.push(3);
    bytes.push(byte);
  }
  return Buffer.from(bytes);
}

/** For each list: nothing if it is absent, 0 for the default, or the value of all its entries. */
const scalingLists = (values, count) =>
  repeat(count, (index) => {
    const value = values[index];
    return value === undefined ? '0' : `1${se(value - 8)}${value === 0 ? '' : se(-value)}`;
  });

function sequenceSet({
  profile = 100,
  orderType = 0,
  cycle = [],
  references = 4,
  size = [WIDTH_MBS, HEIGHT_MBS],
  ...set
}) {
  const orderCounting = [ue(1), `0${se(-3)}${se(1)}${ue(cycle.length)}${cycle.map(se).join('')}`, ''][orderType];
  return nalUnit(
    0x67,
    [
      u(profile, 8) + u(0, 8) + u(30, 8) + ue(0),
      profile === 100
        ? `${ue(1)}${ue(0)}${ue(0)}0${optional(set.sequenceLists, (lists) => scalingLists(lists, 8))}`
        : '',
      ue(0) + ue(orderType) + orderCounting + ue(references) + u(set.allowsGaps ?? 0),
      `${ue(size[0] - 1)}${ue(size[1] - 1)}1${u(set.infersDirect8x8 ?? 1)}00`,
    ].join(''),
  );
}

function pictureSet({ profile = 100, weighting = 0, crQpOffset = 0, pictureLists, sliceGroups = 1 }) {
  return nalUnit(
    0x68,
    [
      `${ue(0)}${ue(0)}01${ue(sliceGroups - 1)}${ue(0)}${ue(0)}${u(weighting === 1)}${u(weighting, 2)}`,
      `${se(0)}${se(0)}${se(-2)}100`,
      profile === 100 ? `0${optional(pictureLists, (lists) => scalingLists(lists, 6))}${se(crQpOffset)}` : '',
    ].join(''),
  );
}

function weightTable(lengths, random) {
  const plane = () => se(random(4, 40)) + se(random(-9, 9));
  const entry = () => optional(random(0, 2), plane) + optional(random(0, 2), () => plane() + plane());
  return ue(5) + ue(4) + lengths.map((length) => repeat(length, entry)).join('');
}

/** `modify` has a list of [idc, value] for each reference list, and `mark` a list of [operation, ...values]. */
function sliceHeader(stream, picture, firstMacroblock, random) {
  const { orderType = 0, weighting = 0 } = stream;
  const { type, isIdr, frameNum, order = 0, lengths = [], modify = [], mark, isReference = true } = picture;
  const codes = (lists) => lists.flat().map(ue).join('');
  return [
    ue(firstMacroblock) + ue(SLICE_TYPES[type]) + ue(0) + u(frameNum, 4) + (isIdr ? ue(0) : ''),
    [u(order, 5) + se(picture.bottomOrder ?? 0), se(order) + se(0), ''][orderType],
    type === 'B' ? u(!picture.isTemporal) : '',
    type === 'I' ? '' : `1${lengths.map((length) => ue(length - 1)).join('')}`,
    repeat(lengths.length, (list) => optional(modify[list], (changes) => codes(changes) + ue(3))),
    weighting === 1 && type !== 'I' ? weightTable(lengths, random) : '',
    isIdr ? `0${u(picture.isLongTerm ?? 0)}` : isReference ? optional(mark, () => codes(mark) + ue(0)) : '',
    se(random(0, 16)) + ue(stream.filterIdc ?? 0) + se(random(-2, 2)) + se(random(-2, 2)),
  ].join('');
}

function interMacroblock({ type, lengths }, reach, random) {
  const lastType = type === 'B' ? 22 : 3;
  const mbType = random(0, 2) === 0 ? lastType : random(0, lastType);
  let bits = ue(mbType);
  let partitions = [...(type === 'B' ? (B_PARTITIONS[mbType] ?? '') : mbType ? '11' : '1')].map((lists) => [lists, 1]);
  if (mbType === lastType) {
    const subTypes = Array.from({ length: 4 }, () => random(0, SUB_TYPES[type].length - 1));
    bits += subTypes.map(ue).join('');
    partitions = subTypes.map((subType) => [...SUB_TYPES[type][subType]].map(Number));
  }
  const eachUse = (write) =>
    repeat(2, (list) => partitions.map(([lists, count]) => ((lists >> list) & 1 ? write(list, count) : '')).join(''));
  const index = (length) => (length === 1 ? '' : length === 2 ? u(random(0, 1)) : ue(random(0, length - 1)));
  bits += eachUse((list) => index(lengths[list]));
  bits += eachUse((_, count) => repeat(2 * count, () => se(random(-reach, reach))));
  // Either no residual, or one DC level of 1 or -1 in each chroma plane.
  return bits + (random(0, 1) ? ue(0) : ue(1) + se(random(-1, 1)) + repeat(2, () => `1${u(random(0, 1))}1`));
}

function slice(stream, picture, [first, end], random) {
  const { type, isIdr, isReference = true } = picture;
  let bits = sliceHeader(stream, picture, first, random);
  for (let address = first; address < end; address++) {
    if (type !== 'I') {
      const skipRun = Math.min(Math.max(0, random(-3, 2)), end - address);
      bits += ue(skipRun);
      if ((address += skipRun) === end) break;
    }
    if (type === 'I' || random(0, 7) === 0) {
      bits += ue(25 + { I: 0, P: 5, B: 23 }[type]);
      const level = random(90, 130);
      bits = padded(bits) + repeat(384, () => u(level + random(0, 12), 8));
    } else {
      bits += interMacroblock(picture, stream.reach ?? 5, random);
    }
  }
  return nalUnit((isReference ? 0x60 : 0) | (isIdr ? 5 : 1), bits);
}

const parameterSets = (stream) => [sequenceSet(stream), pictureSet(stream)];

/** The access units. `slices` has the first macroblock of each slice and the one after its last. */
export function buildH264(stream, pictures, seed = 0) {
  const random = seededRandom(seed);
  const { slices = [[0, MACROBLOCKS]], arrange = (units) => units } = stream;
  return pictures.map((picture) =>
    annexB([
      nalUnit(9, '111'),
      ...(picture.isIdr ? parameterSets(stream) : []),
      ...arrange(slices.map((range) => slice(stream, picture, range, random))),
    ]),
  );
}

export const IDR = { type: 'I', isIdr: true, frameNum: 0 };
export const P = (frameNum, order, length, rest) => ({ type: 'P', frameNum, order, lengths: [length], ...rest });
export const B = (frameNum, order, length, rest) => ({
  ...{ type: 'B', frameNum, order, lengths: [length, length], isReference: false },
  ...rest,
});
