import type { ColorInfo } from '../../../media/media-format.js';
import { isHdr, lumaWeights, type Matrix } from './color-matrix.js';

/** BT.2408's reference white. Linear light is counted in units of it, and it is the brightest that SDR shows. */
const WHITE_NITS = 203;
/** HLG's nominal display, and the usual peak of PQ masters. Anything brighter is shown as this is. */
const PEAK_NITS = 1000;
const PEAK = PEAK_NITS / WHITE_NITS;
/** BT.1886, which SDR video assumes. */
const SDR_GAMMA = 2.4;
const HLG_SYSTEM_GAMMA = 1.2;
const PQ = { m1: 2610 / 16384, m2: 2523 / 32, c1: 107 / 128, c2: 2413 / 128, c3: 2392 / 128, maxNits: 10_000 };
const HLG = { a: 0.17883277, b: 0.28466892, c: 0.55991073 };
const LAST_INDEX = 4095;

/** In linear light. The primaries of BT.601 are too near those of BT.709 to be worth converting. */
const TO_BT709: Readonly<Record<'bt2020' | 'p3' | 'bt709', Matrix>> = {
  bt2020: [
    [1.6605, -0.5876, -0.0728],
    [-0.1246, 1.1329, -0.0083],
    [-0.0182, -0.1006, 1.1187],
  ],
  p3: [
    [1.2249, -0.2249, 0],
    [-0.0421, 1.0421, 0],
    [-0.0196, -0.0786, 1.0983],
  ],
  bt709: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
};

/** Brings HDR and wide-gamut pictures to SDR in BT.709. Tables of light are indexed by its square root, for the darks. */
export class ToneMapper {
  private readonly toLinear: Float32Array;
  /** HLG's light is relative to the scene, and the display brightens it by its luminance. */
  private readonly displayGain: Float32Array | undefined;
  private readonly compression: Float32Array;
  private readonly toSignal = tabulate((root) => (root * root) ** (1 / SDR_GAMMA));

  static isNeeded(color: ColorInfo): boolean {
    return isHdr(color) || color.primaries === 'bt2020' || color.primaries === 'p3';
  }

  /** Gives undefined for pictures that can be shown as they are. */
  static for(color: ColorInfo): ToneMapper | undefined {
    const primaries = color.primaries ?? (isHdr(color) ? 'bt2020' : 'bt709');
    const gamut = TO_BT709[primaries === 'bt601' ? 'bt709' : primaries];
    return ToneMapper.isNeeded(color) ? new ToneMapper(color, gamut) : undefined;
  }

  private constructor(
    color: ColorInfo,
    private readonly gamut: Matrix,
  ) {
    if (color.transfer === 'hlg') {
      this.toLinear = tabulate(hlgToScene);
      this.displayGain = tabulate((root) => PEAK * (root * root) ** (HLG_SYSTEM_GAMMA - 1));
    } else {
      this.toLinear = tabulate((signal) =>
        color.transfer === 'pq' ? pqToNits(signal) / WHITE_NITS : signal ** SDR_GAMMA,
      );
    }
    this.compression = tabulate((root) => {
      const light = root * root * PEAK;
      return isHdr(color) && light > 0 ? rollOff(light) / light : 1;
    });
  }

  /** Maps R'G'B' from 0 to 1, in place. */
  map(reds: Float32Array, greens: Float32Array, blues: Float32Array): void {
    const { toLinear, displayGain, compression, toSignal } = this;
    const [[rr, rg, rb], [gr, gg, gb], [br, bg, bb]] = this.gamut;
    const [redLuma, greenLuma, blueLuma] = lumaWeights('bt2020');
    for (let at = 0; at < reds.length; at++) {
      const r = toLinear[indexOf(reds[at]!)]!;
      const g = toLinear[indexOf(greens[at]!)]!;
      const b = toLinear[indexOf(blues[at]!)]!;
      const gain = displayGain ? displayGain[indexOf(Math.sqrt(redLuma * r + greenLuma * g + blueLuma * b))]! : 1;
      const red = Math.max(rr * r + rg * g + rb * b, 0) * gain;
      const green = Math.max(gr * r + gg * g + gb * b, 0) * gain;
      const blue = Math.max(br * r + bg * g + bb * b, 0) * gain;
      // One factor for all three, set by the brightest, keeps the hue.
      const brightest = Math.max(red, green, blue);
      const factor = brightest > PEAK ? 1 / brightest : compression[indexOf(Math.sqrt(brightest / PEAK))]!;
      reds[at] = toSignal[indexOf(Math.sqrt(red * factor))]!;
      greens[at] = toSignal[indexOf(Math.sqrt(green * factor))]!;
      blues[at] = toSignal[indexOf(Math.sqrt(blue * factor))]!;
    }
  }
}

function tabulate(curve: (zeroToOne: number) => number): Float32Array {
  return new Float32Array(LAST_INDEX + 1).map((_, index) => curve(index / LAST_INDEX));
}

function indexOf(zeroToOne: number): number {
  const index = (zeroToOne * LAST_INDEX + 0.5) | 0;
  return index < 0 ? 0 : index > LAST_INDEX ? LAST_INDEX : index;
}

function pqToNits(signal: number): number {
  const power = signal ** (1 / PQ.m2);
  return PQ.maxNits * (Math.max(power - PQ.c1, 0) / (PQ.c2 - PQ.c3 * power)) ** (1 / PQ.m1);
}

function nitsToPq(nits: number): number {
  const power = (nits / PQ.maxNits) ** PQ.m1;
  return ((PQ.c1 + PQ.c2 * power) / (1 + PQ.c3 * power)) ** PQ.m2;
}

function hlgToScene(signal: number): number {
  return signal <= 0.5 ? (signal * signal) / 3 : (Math.exp((signal - HLG.c) / HLG.a) + HLG.b) / 12;
}

/** BT.2390's curve: light is kept up to a knee, and from there a spline brings the peak down to white. */
function rollOff(light: number): number {
  const peak = nitsToPq(PEAK_NITS);
  const white = nitsToPq(WHITE_NITS);
  const knee = 1.5 * white - 0.5 * peak;
  const t = (nitsToPq(light * WHITE_NITS) - knee) / (peak - knee);
  if (t <= 0) return light;
  return pqToNits(white - (white - knee) * (1 - t) ** 3) / WHITE_NITS;
}
