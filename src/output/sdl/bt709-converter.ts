import type { PictureFormat, PlaneLayout } from '../../media/decoded-format.js';
import { planarPixelFormat, tightPlanes } from '../../media/pixel-format.js';
import { lumaWeights, rgbMatrix, sampleScale } from '../video/convert/color-matrix.js';
import { requirePlanar } from '../video/planes.js';

const FRACTION_BITS = 16;
const ONE = 2 ** FRACTION_BITS;

/** For one plane of the output: what the codes of Y, U and V are multiplied by, and what is then added. */
type Mix = readonly [luma: number, u: number, v: number, offset: number];

/** Brings 4:2:0 of any matrix, range and depth to 8-bit limited BT.709. It is far quicker than going through RGB. */
export class Bt709Converter {
  readonly planes: readonly PlaneLayout[];
  private readonly output: Uint8Array;
  private readonly mixes: readonly Mix[];
  private readonly sampleBytes: number;

  constructor(private readonly format: PictureFormat) {
    this.planes = tightPlanes(planarPixelFormat('yuv420p')!, format);
    this.output = new Uint8Array(this.planes.reduce((sum, { rowBytes, rows }) => sum + rowBytes * rows, 0));
    this.sampleBytes = Math.ceil(requirePlanar(format).bitDepth / 8);
    const [red, green, blue] = lumaWeights('bt709');
    const fromRgb = [
      [red, green, blue],
      [-red, -green, 1 - blue].map((weight) => weight / (2 * (1 - blue))),
      [1 - red, -green, -blue].map((weight) => weight / (2 * (1 - red))),
    ];
    const toRgb = rgbMatrix(format);
    const target: PictureFormat = { ...format, pixelFormat: 'yuv420p', color: { range: 'limited' } };
    this.mixes = fromRgb.map((weights, plane) => {
      const { zero, span } = sampleScale(target, plane);
      let offset = (zero + 0.5) * ONE;
      const [luma = 0, u = 0, v = 0] = [0, 1, 2].map((source) => {
        const scale = sampleScale(format, source);
        const share = weights.reduce((sum, weight, channel) => sum + weight * toRgb[channel]![source]!, 0);
        const factor = Math.round((ONE * share * span) / scale.span);
        offset -= factor * scale.zero;
        return factor;
      });
      return [luma, u, v, offset];
    });
  }

  /** `data` is aligned to its samples. The result is valid until the next call. */
  convert(data: Uint8Array): Uint8Array {
    const { sampleBytes, output } = this;
    const samples = sampleBytes === 1 ? data : new Uint16Array(data.buffer, data.byteOffset, data.length >> 1);
    const rowStart = (plane: number, row: number): number => {
      const { offsetBytes, strideBytes } = this.format.planes[plane]!;
      return (offsetBytes + row * strideBytes) / sampleBytes;
    };
    for (const [plane, { offsetBytes, rowBytes, rows }] of this.planes.entries()) {
      // Gray stays gray, so chroma takes nothing from luma.
      const shift = plane === 0 ? 1 : 0;
      const [lumaFactor, uFactor, vFactor, offset] = this.mixes[plane]!;
      for (let row = 0, to = offsetBytes; row < rows; row++) {
        const [luma, u, v] = [rowStart(0, row), rowStart(1, row >> shift), rowStart(2, row >> shift)];
        for (let x = 0; x < rowBytes; x++) {
          const chroma =
            Math.imul(uFactor, samples[u + (x >> shift)]!) + Math.imul(vFactor, samples[v + (x >> shift)]!);
          const code = (Math.imul(lumaFactor, samples[luma + x]!) + chroma + offset) >> FRACTION_BITS;
          output[to++] = code < 0 ? 0 : code > 0xff ? 0xff : code;
        }
      }
    }
    return output;
  }
}
