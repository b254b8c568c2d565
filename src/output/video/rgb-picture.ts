import type { PictureFormat } from '../../media/decoded-format.js';
import type { ColorInfo, Orientation, Size } from '../../media/media-format.js';
import type { VideoFrame } from '../../media/surface.js';
import { scalePlane } from './planes.js';

/** The shares of red and blue in luma. */
const LUMA_WEIGHTS: Readonly<Record<NonNullable<ColorInfo['matrix']>, readonly [number, number]>> = {
  bt601: [0.299, 0.114],
  bt709: [0.2126, 0.0722],
  bt2020: [0.2627, 0.0593],
  smpte240m: [0.212, 0.087],
  fcc: [0.3, 0.11],
};

/** A size on screen as a size in storage, or the reverse. */
export function turned(size: Size, { rotationDegrees }: Orientation): Size {
  return rotationDegrees % 180 === 0 ? size : { width: size.height, height: size.width };
}

function matrixOf({ color, sourceSize }: PictureFormat): readonly [number, number] {
  const isHighDefinition = sourceSize.width >= 1280 || sourceSize.height > 576;
  return LUMA_WEIGHTS[color.matrix ?? (isHighDefinition ? 'bt709' : 'bt601')];
}

const toByte = (level: number): number => (level <= 0 ? 0 : level >= 255 ? 255 : (level + 0.5) | 0);

/** An upright picture of a fixed size, as 0xRRGGBB, that frames of any size and planar format are drawn into. */
export class RgbPicture {
  readonly pixels: Int32Array;
  private readonly planes: readonly [Float32Array, Float32Array, Float32Array];

  constructor(readonly size: Size) {
    const count = size.width * size.height;
    this.pixels = new Int32Array(count);
    this.planes = [new Float32Array(count), new Float32Array(count), new Float32Array(count)];
  }

  draw(frame: VideoFrame): void {
    const { orientation, color } = frame.format;
    const stored = turned(this.size, orientation);
    this.planes.forEach((plane, index) => scalePlane(frame, index, stored, plane));
    const [lumas, blues, reds] = this.planes;
    const [redWeight, blueWeight] = matrixOf(frame.format);
    const [black, lumaGain, chromaGain] = color.range === 'full' ? [0, 1, 1] : [16, 255 / 219, 255 / 224];
    const { width, height } = this.size;
    // Where the first stored pixel lands, and how far a step right and a step down move from there.
    const steps = {
      0: [0, 1, width],
      90: [width - 1, width, -1],
      180: [width * height - 1, -1, -width],
      270: [width * (height - 1), -width, 1],
    } as const;
    const [origin, stepX, stepY] = steps[orientation.rotationDegrees];
    for (let y = 0, at = 0; y < stored.height; y++) {
      for (let x = 0; x < stored.width; x++, at++) {
        const luma = (lumas[at]! - black) * lumaGain;
        const red = luma + 2 * (1 - redWeight) * (reds[at]! - 128) * chromaGain;
        const blue = luma + 2 * (1 - blueWeight) * (blues[at]! - 128) * chromaGain;
        const green = (luma - redWeight * red - blueWeight * blue) / (1 - redWeight - blueWeight);
        const column = orientation.mirrored ? stored.width - 1 - x : x;
        this.pixels[origin + column * stepX + y * stepY] = (toByte(red) << 16) | (toByte(green) << 8) | toByte(blue);
      }
    }
  }
}
