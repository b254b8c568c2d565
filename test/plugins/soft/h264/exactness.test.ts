import { describe, expect, test } from 'vitest';
import { H264Decoder } from '../../../../plugins/soft/h264/h264-decoder.js';
import { buildAvcRecord, isAvcParameterSet } from '../../../../src/media/codec-config/avc-record.js';
import { splitNalUnits, withShortLengths } from '../../../../src/media/codec-config/nal-syntax.js';
import { B, buildH264, IDR, P } from './build-h264.js';
import { accessUnitsOf, annexB, decodeAll, referenceHashes, x264 } from './streams.js';

function expectExact(accessUnits) {
  const { hashes, damaged } = decodeAll(accessUnits);
  expect(damaged).toEqual([]);
  expect(hashes).toHaveLength(accessUnits.length);
  expect(hashes).toEqual(referenceHashes(accessUnits));
}

const ramp = (count, first) => Array.from({ length: count }, (_, index) => first + ((index * 7) % 23)).join();

describe.each([0, 1])('x264 with cabac=%i', (cabac) => {
  test.each([
    ['the tools of Constrained Baseline', 'bframes=0:8x8dct=0:weightp=0:partitions=all:ref=4'],
    ['intra pictures alone', 'keyint=1:crf=16'],
    ['a pyramid of B pictures, spatial direct', 'bframes=5:b-adapt=0:direct=spatial:partitions=all:ref=6'],
    ['temporal direct', 'bframes=3:b-adapt=0:direct=temporal:b-pyramid=strict:weightb=0'],
    ['16 references and weights', 'ref=16:bframes=2:weightp=2:me=umh:merange=48:subme=9'],
    ['slices within rows, other contexts', 'slice-max-mbs=7:cabac-idc=1:deblock=3,-2'],
    ['the default scaling lists, the last contexts', 'cqm=jvt:cabac-idc=2:chroma-qp-offset=7'],
    [
      'its own scaling lists',
      `cqm4iy=${ramp(16, 9)}:cqm4pc=${ramp(16, 20)}:cqm8i=${ramp(64, 8)}:cqm8p=${ramp(64, 14)}`,
    ],
    ['the finest quantizer', 'qp=1:partitions=all'],
    ['coarse quantizers and the strongest filter', 'crf=42:aq-strength=3:deblock=6,6:chroma-qp-offset=-12'],
    ['no filter, constrained intra', 'no-deblock=1:constrained-intra=1'],
    ['intra refresh', 'intra-refresh=1:keyint=8:constrained-intra=1'],
    ['open groups', 'open-gop=1:keyint=8:bframes=3:b-adapt=0'],
    ['cropping on all sides', 'crop-rect=6,10,2,4'],
    ['buffering parameters and filler', 'nal-hrd=cbr:bitrate=900:vbv-maxrate=900:vbv-bufsize=200:pic-struct=0'],
  ])('%s', (_, settings) => expectExact(accessUnitsOf(x264('clip.h264', `cabac=${cabac}:${settings}`))));

  test('PCM macroblocks, which noise at a fine quantizer calls for', () => {
    const flags = '-vf noise=alls=100:allf=t';
    expectExact(accessUnitsOf(x264('clip.h264', `cabac=${cabac}:qp=6:psy=0:subme=9`, { frames: 5, flags })));
  });
});

test.each(['2x2', '16x16', '18x130', '448x16'])('a picture of %s', (size) => {
  expectExact(accessUnitsOf(x264('clip.h264', 'crf=20', { size, frames: 8 })));
});

test('new parameter sets, of the same size and of others', () => {
  const parts = [
    x264('clip.h264', 'cqm=jvt', { frames: 6 }),
    x264('clip.h264', 'cabac=0', { frames: 6 }),
    x264('clip.h264', 'crf=20', { size: '18x130', frames: 8 }),
  ];
  expectExact([...parts, parts[0]].flatMap(accessUnitsOf));
});

const count = (length, make) => Array.from({ length }, (_, index) => make(index + 1));
/** Long enough for frame_num and the order count to wrap. */
const pairs = (orderOfP, orderOfB) => [
  IDR,
  ...count(20, (n) => [P(n, orderOfP(n), Math.min(n, 4)), B(n + 1, orderOfB(n), Math.min(n + 1, 4))]).flat(),
];
const REORDERED = pairs(
  (n) => 6 * n,
  (n) => 6 * n - 2 - 2 * (n % 2),
);
const SHORT = REORDERED.slice(0, 9);
const TEMPORAL = [
  { ...IDR, isLongTerm: true },
  P(1, 8, 1),
  B(2, 2, 2, { isTemporal: true, modify: [undefined, [[0, 0]]] }),
  P(2, 16, 2),
  B(3, 12, 3, { isTemporal: true, isReference: true }),
  B(4, 10, 4, { isTemporal: true }),
  B(4, 14, 4, { isTemporal: true }),
];
const TWO_SLICES = [
  [0, 5],
  [5, 12],
];

describe('what x264 cannot make', () => {
  test.each([
    [
      'order type 0, with the bottom field first',
      {},
      REORDERED.map((each) => ({ ...each, bottomOrder: each.isIdr ? 0 : -1 })),
    ],
    [
      'order type 1',
      { orderType: 1, cycle: [6, 10, 8] },
      pairs(
        () => 0,
        (n) => (n % 3) - 1,
      ),
    ],
    [
      'order type 1, implicit weights',
      { orderType: 1, cycle: [6, 10, 8], weighting: 2 },
      pairs(
        (n) => n % 2,
        () => 0,
      ),
    ],
    [
      'order type 2, with pictures that are no references',
      { orderType: 2, weighting: 2 },
      pairs(
        () => 0,
        () => 0,
      ),
    ],
    ['explicit weights for two lists', { weighting: 1 }, SHORT],
    ['spatial direct by 4x4 blocks', { infersDirect8x8: 0, reach: 1 }, REORDERED],
    ['temporal direct by 4x4 blocks', { infersDirect8x8: 0, references: 5 }, TEMPORAL],
    ['temporal direct and implicit weights from a long-term frame', { weighting: 2, references: 5 }, TEMPORAL],
    ['vectors far outside the picture', { reach: 300 }, SHORT],
    ['a filter that stays within slices', { filterIdc: 2, slices: TWO_SLICES }, SHORT],
    ['a quantizer offset for each chroma plane', { crQpOffset: 5 }, SHORT],
    ['scaling lists in the sequence set', { sequenceLists: { 3: 40, 5: 0 } }, SHORT],
    ['scaling lists that fall back on the sequence set', { sequenceLists: { 3: 40 }, pictureLists: { 5: 70 } }, SHORT],
    ['scaling lists that fall back on the defaults', { pictureLists: { 0: 50 } }, SHORT],
    [
      'gaps in frame_num',
      { allowsGaps: 1, orderType: 2 },
      [IDR, P(1, 0, 1), P(4, 0, 1, { modify: [[[0, 2]]] }), P(5, 0, 1)],
    ],
    [
      'long-term references, and every marking operation',
      { weighting: 2 },
      [
        IDR,
        P(1, 4, 1, { mark: [[4, 3]] }),
        P(2, 8, 2, { mark: [[3, 1, 2]] }),
        P(3, 12, 3, { mark: [[6, 0]] }),
        B(4, 10, 4, {
          modify: [
            [[2, 2]],
            [
              [2, 0],
              [0, 1],
            ],
          ],
        }),
        P(4, 16, 4, {
          modify: [
            [
              [2, 2],
              [0, 2],
              [1, 0],
              [2, 2],
            ],
          ],
        }),
        P(5, 20, 4, {
          mark: [
            [1, 0],
            [3, 2, 0],
          ],
        }),
        B(6, 18, 3),
        P(6, 24, 3, { mark: [[2, 0]] }),
        P(7, 28, 3, { mark: [[4, 2]] }),
        B(8, 26, 3),
        B(8, 30, 3),
        P(8, 32, 3, { mark: [[5]] }),
        P(1, 6, 1),
        B(2, 2, 2),
        P(2, 10, 2),
      ],
    ],
  ])('%s', (_, stream, pictures) => {
    for (const seed of [1, 2]) expectExact(buildH264(stream, pictures, seed));
  });

  test('slices in any order', () => {
    const stream = { profile: 66, slices: TWO_SLICES };
    const pictures = [IDR, P(1, 2, 1), P(2, 4, 2)];
    const { hashes } = decodeAll(buildH264({ ...stream, arrange: (units) => units.reverse() }, pictures));
    expect(hashes).toEqual(referenceHashes(buildH264(stream, pictures)));
  });
});

describe('starting in the middle', () => {
  test.each([
    ['an open group', 'open-gop=1:keyint=8:bframes=3:b-adapt=0:scenecut=0'],
    ['an intra refresh', 'intra-refresh=1:keyint=8:bframes=0:scenecut=0'],
    ['a closed group', 'keyint=8:scenecut=0'],
  ])('of %s shows only pictures that are right, and finds no damage', (_, settings) => {
    const accessUnits = accessUnitsOf(x264('clip.h264', settings));
    const decoder = new H264Decoder(undefined);
    const whole = decodeAll(accessUnits, decoder).hashes;
    decoder.flush();
    const { hashes, damaged } = decodeAll(accessUnits.slice(3), decoder);
    expect(damaged).toEqual([]);
    expect(hashes.length).toBeGreaterThanOrEqual(8);
    expect(hashes).toEqual(whole.slice(-hashes.length));
  });
});

test('a picture leaves as early as the stream allows, with the times in rising order', () => {
  const delays = ['bframes=0', 'bframes=1:b-adapt=0', 'bframes=3:b-adapt=0'].map((settings) => {
    const accessUnits = accessUnitsOf(x264('clip.h264', settings, { frames: 8 }));
    expect(decodeAll(accessUnits).pictures.map(({ timeUs }) => timeUs)).toEqual([...accessUnits.keys()]);
    const decoder = new H264Decoder(undefined);
    return accessUnits.findIndex((accessUnit) => decoder.decode(accessUnit, 0).length > 0);
  });
  expect(delays).toEqual([0, 1, 2]);
});

test.each([
  ['lengths of two bytes', 2, (units) => withShortLengths(units)],
  ['start codes behind one length', 2, (units) => withShortLengths([annexB(units).subarray(4)])],
  ['start codes in place of lengths', 4, (units) => [annexB(units)]],
])('samples with %s', (_, lengthBytes, pack) => {
  const accessUnits = accessUnitsOf(x264('clip.h264', 'slices=2', { frames: 4 }));
  const units = accessUnits.map((accessUnit) => splitNalUnits(accessUnit));
  const config = Buffer.from(buildAvcRecord(units[0])).fill(0xfb + lengthBytes, 4, 5);
  const samples = units.map((each) => Buffer.concat(pack(each.filter((unit) => !isAvcParameterSet(unit)))));
  expect(decodeAll(samples, new H264Decoder(config)).hashes).toEqual(referenceHashes(accessUnits));
});

test('the shape of a pixel and the colours come from the stream', () => {
  const formatOf = (aspect, settings) =>
    decodeAll(accessUnitsOf(x264('clip.h264', settings, { frames: 1, flags: `-vf setsar=${aspect}` }))).pictures[0]
      .format;
  expect(formatOf('40/33', 'colormatrix=bt709:colorprim=bt2020:transfer=smpte2084:fullrange=on')).toMatchObject({
    pixelAspect: 40 / 33,
    color: { matrix: 'bt709', primaries: 'bt2020', transfer: 'pq', range: 'full' },
  });
  expect(formatOf('7/5', 'crf=20').pixelAspect).toBe(7 / 5);
});
