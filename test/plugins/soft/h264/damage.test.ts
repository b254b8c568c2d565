import { expect, test } from 'vitest';
import { H264Decoder } from '../../../../plugins/soft/h264/h264-decoder.js';
import { MAX_STORED_FRAMES } from '../../../../plugins/soft/h264/limits.js';
import { splitNalUnits } from '../../../../src/media/codec-config/nal-syntax.js';
import { seededRandom } from '../seeded.js';
import { B, buildH264, IDR, P } from './build-h264.js';
import { accessUnitsOf, annexB, decodeAll, x264 } from './streams.js';

const SEEDS = Number(process.env.H264_MUTATIONS ?? 150);
const clip = (settings) => accessUnitsOf(x264('clip.h264', `keyint=12:scenecut=0:${settings}`));

function mutate(accessUnits, random) {
  const mutated = accessUnits.map((accessUnit) => Buffer.from(accessUnit));
  for (let count = random(1, 12); count > 0; count--) {
    const index = random(0, mutated.length - 1);
    const bytes = mutated[index];
    const units = splitNalUnits(bytes);
    const unit = units[random(0, units.length - 1)] ?? Buffer.alloc(1);
    const at = random(0, unit.length - 1);
    [
      () => (unit[at] ^= 1 << random(0, 7)),
      () => (unit[at % 12] ^= 1 << random(0, 7)),
      () => (unit[at % 12] = random(0, 255)),
      () => unit.fill(random(0, 1) * 255, at, Math.min(unit.length, at + random(1, 200))),
      () => (mutated[index] = bytes.subarray(0, random(0, bytes.length))),
      () => (mutated[index] = mutated[random(0, mutated.length - 1)]),
    ][random(0, 5)]();
  }
  return mutated;
}

const BUILT = [
  IDR,
  P(1, 4, 1, {
    mark: [
      [4, 2],
      [6, 1],
    ],
  }),
  B(2, 2, 2),
  P(2, 8, 2, { modify: [[[2, 1]]] }),
  B(3, 6, 3),
];

test.each([
  ['CABAC', () => clip('slices=2:partitions=all:direct=temporal:weightp=2:cqm=jvt')],
  ['CAVLC', () => clip('cabac=0:slices=2:partitions=all:ref=8')],
  ['long-term references', () => buildH264({ weighting: 1, infersDirect8x8: 0 }, BUILT)],
])('mutated %s stays within its frames, and is exact again from the next key frame', (_, make) => {
  const accessUnits = make();
  const sound = decodeAll(accessUnits).hashes;
  // One decoder takes it all, so that anything that damage wrote out of place would show later.
  const decoder = new H264Decoder(undefined);
  let damagedRuns = 0;
  for (let seed = 0; seed < SEEDS; seed++) {
    let isDamaged = false;
    for (const accessUnit of mutate(accessUnits, seededRandom(seed))) {
      try {
        // Beside the store: the current picture, one to conceal from, and a grey one.
        for (const { frame } of decoder.decode(accessUnit, 0)) expect(frame.id).toBeLessThan(MAX_STORED_FRAMES + 3);
        isDamaged ||= decoder.damage !== undefined;
      } catch (error) {
        if (error.kind !== 'unsupported') throw new Error(`seed ${seed}`, { cause: error });
        decoder.flush();
      }
    }
    if (isDamaged) damagedRuns++;
    if (seed % 5 === 4)
      expect(decodeAll(accessUnits, decoder).hashes.slice(-sound.length), `seed ${seed}`).toEqual(sound);
  }
  expect(damagedRuns).toBeGreaterThan(SEEDS / 2);
});

test('a lost slice is filled in from the picture before', () => {
  const accessUnits = clip('slices=2:bframes=0:no-deblock=1');
  const sound = decodeAll(accessUnits);
  const { pictures, damaged, hashes } = decodeAll(
    accessUnits.with(5, annexB(splitNalUnits(accessUnits[5]).slice(0, -1))),
  );
  const rows = ({ samples }, first, end) => samples.subarray(first * 120, end * 120);
  expect(damaged).toEqual([5]);
  expect(rows(pictures[5], 0, 48)).toEqual(rows(sound.pictures[5], 0, 48));
  expect(rows(pictures[5], 48, 88)).toEqual(rows(sound.pictures[4], 48, 88));
  expect(hashes.slice(12)).toEqual(sound.hashes.slice(12));
});

test.each([0, 1])('with cabac=%i, a slice that is cut short keeps its start and shows no garbage', (cabac) => {
  const accessUnits = accessUnitsOf(
    x264('clip.h264', `cabac=${cabac}:keyint=1:no-deblock=1`, { frames: 2, size: '256x256' }),
  );
  const sound = decodeAll(accessUnits).pictures;
  const cut = accessUnits[1].subarray(0, Math.round(accessUnits[1].length * 0.7));
  const { pictures, damaged } = decodeAll([accessUnits[0], cut]);
  const isFrom = (source) => (sample, index) => sample === sound[source].samples[index];
  expect(damaged).toEqual([1]);
  expect(pictures[1].samples.subarray(0, 256 * 64).every(isFrom(1))).toBe(true);
  expect(pictures[1].samples.every((...sample) => isFrom(0)(...sample) || isFrom(1)(...sample))).toBe(true);
});

test('a lost picture is noticed, and costs no other', () => {
  const accessUnits = clip('bframes=0');
  const { damaged, hashes } = decodeAll(accessUnits.toSpliced(5, 1));
  expect([damaged, hashes.length]).toEqual([[5], 23]);
});

test('the pictures before a lost key frame still come out before those after it', () => {
  const accessUnits = clip('bframes=3:b-adapt=0');
  expect(decodeAll(accessUnits.toSpliced(12, 1)).hashes.slice(0, 12)).toEqual(
    decodeAll(accessUnits).hashes.slice(0, 12),
  );
});

test('a broken SEI message is no damage', () => {
  const [first] = clip('bframes=0');
  const { damaged, hashes } = decodeAll([Buffer.concat([annexB([Buffer.of(6, 5, 200, 1, 0x80)]), first])]);
  expect([damaged, hashes.length]).toEqual([[], 1]);
});

test('fifteen references and the pictures that wait share one store', () => {
  const pictures = Array.from({ length: 60 }, (_, index) =>
    P(((index + 1) >> 1) + 1, 2 * index + 2, 1, { isReference: index % 2 === 0 }),
  );
  const decoded = decodeAll(buildH264({ references: 15 }, [IDR, ...pictures])).pictures;
  expect(decoded).toHaveLength(61);
  expect(Math.max(...decoded.map(({ frame }) => frame.id))).toBe(MAX_STORED_FRAMES);
});

test.each([
  [{ size: [257, 144] }, IDR, 'as large as 4112x2304'],
  [{ size: [513, 1] }, IDR, 'as large as 8208x16'],
  [{ size: [2 ** 30, 2 ** 30] }, IDR, 'as large as'],
  [{ profile: 66, sliceGroups: 2 }, IDR, 'slice groups'],
  [{ profile: 88 }, { ...P(0, 0, 1), type: 'SP', isIdr: true }, 'switching slices'],
])('%j is refused by name', (stream, picture, feature) => {
  const accessUnits = buildH264({ ...stream, slices: [[0, 0]] }, [picture]);
  expect(() => decodeAll(accessUnits)).toThrow(
    expect.objectContaining({ kind: 'unsupported', message: expect.stringContaining(feature) }),
  );
});
