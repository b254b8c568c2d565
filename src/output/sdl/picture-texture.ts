import { MediaError } from '../../foundation/errors.js';
import { displaySize, UPRIGHT, type PictureFormat, type PlaneLayout } from '../../media/decoded-format.js';
import type { Size } from '../../media/media-format.js';
import { isFullRange, matrixOf } from '../video/convert/color-matrix.js';
import { RgbConverter, storedSize } from '../video/convert/rgb-converter.js';
import { ToneMapper } from '../video/convert/tone-mapper.js';
import { Bt709Converter } from './bt709-converter.js';
import type { LibSdl } from './libsdl.js';
import type { Handle } from '../native-library.js';
import { fitInto } from './window-geometry.js';

const PixelFormat = { IYUV: 0x56555949, RGB24: 0x17101803 } as const;
const ACCESS_STREAMING = 1;
/** All the conversions that SDL2 has. */
const YUV_MODES: Readonly<Record<string, number>> = { 'bt601 full': 0, 'bt601 limited': 1, 'bt709 limited': 2 };
const RGB_BYTES = 3;

/** The texture for pictures of one format. They go in as YUV unless only the CPU can get their colours right. */
export class PictureTexture {
  readonly update: (data: Uint8Array) => void;
  private readonly texture: Handle;

  constructor(
    private readonly sdl: LibSdl,
    private readonly renderer: Handle,
    readonly format: PictureFormat,
  ) {
    const { pixelFormat, width, height, color } = format;
    const isYuv = /^yuvj?420p/.test(pixelFormat) && !ToneMapper.isNeeded(color);
    const conversion = `${matrixOf(format)} ${isFullRange(format) ? 'full' : 'limited'}`;
    const ownMode = pixelFormat.endsWith('p') ? YUV_MODES[conversion] : undefined;
    sdl.setYuvMode(ownMode ?? YUV_MODES['bt709 limited']!);
    const texture = sdl.createTexture(
      renderer,
      isYuv ? PixelFormat.IYUV : PixelFormat.RGB24,
      ACCESS_STREAMING,
      width,
      height,
    );
    if (!texture) throw new MediaError('unsupported', `the window cannot take ${width}x${height}: ${sdl.error()}`);
    this.texture = texture;
    if (!isYuv) {
      const converter = new RgbConverter({ ...format, orientation: UPRIGHT }, { width, height });
      this.update = (data) => sdl.updateTexture(texture, null, converter.convert(data).pixels, width * RGB_BYTES);
    } else if (ownMode === undefined) {
      const converter = new Bt709Converter(format);
      this.update = (data) => this.updatePlanes(converter.convert(data), converter.planes);
    } else {
      this.update = (data) => this.updatePlanes(data, format.planes);
    }
  }

  /** Upright, in the middle, and as large as its shape allows. */
  draw(bounds: Size): void {
    const { orientation } = this.format;
    // SDL turns the rectangle about its middle, after mirroring.
    const { width, height } = storedSize(fitInto(displaySize(this.format), bounds), orientation);
    const area = Int32Array.of((bounds.width - width) / 2, (bounds.height - height) / 2, width, height);
    this.sdl.copy(this.renderer, this.texture, null, area, orientation.rotationDegrees, null, +orientation.mirrored);
  }

  destroy(): void {
    this.sdl.destroyTexture(this.texture);
  }

  private updatePlanes(data: Uint8Array, planes: readonly PlaneLayout[]): void {
    const located = planes.flatMap(({ offsetBytes, strideBytes }) => [data.subarray(offsetBytes), strideBytes]);
    this.sdl.updateYuvTexture(this.texture, null, ...located);
  }
}
