import type { Size } from '../../media/media-format.js';
import type { PictureRequest, SoundShape } from './capture-device.js';

/** The output options that give pictures as PictureShape describes. `before` are filters that come first. */
export function pictureOutput({ size, matrix }: PictureRequest, before: readonly string[] = []): string[] {
  const colors = `out_range=tv:out_color_matrix=${matrix}`;
  const filters = size ? fitInto(size, colors) : ['crop=trunc(iw/2)*2:trunc(ih/2)*2:0:0', `scale=${colors}`];
  const graph = [...before, ...filters, 'format=yuv420p'].join(',');
  // By default, times are rounded to whole frames.
  return ['-map', '0:V:0', '-vf', graph, '-c:v', 'rawvideo', '-enc_time_base', '1:1000000'];
}

function fitInto({ width, height }: Size, colors: string): string[] {
  return [
    `scale=${width}:${height}:force_original_aspect_ratio=decrease:force_divisible_by=2:${colors}`,
    'format=yuv420p',
    `pad=${width}:${height}:-1:-1`,
  ];
}

/** The output options that give sound as SoundShape describes. */
export function soundOutput({ sampleRate, channelCount }: SoundShape): string[] {
  return ['-map', '0:a:0', '-ar', String(sampleRate), '-ac', String(channelCount), '-c:a', 'pcm_f32le'];
}
