import { open, rm } from 'node:fs/promises';
import { parse } from 'node:path';
import { PNG } from 'pngjs';
import { describeError, MediaError, systemErrorCode } from '../../foundation/errors.js';
import { displaySize } from '../../media/decoded-format.js';
import type { VideoFrame } from '../../media/surface.js';
import { RgbConverter, type RgbImage } from '../../output/video/convert/rgb-converter.js';

const MAX_STEM_CHARACTERS = 50;
const PNG_RGB = 2;
/** One fixed filter: trying all five on each row would hold up the sound. */
const PNG_FILTER_SUB = 1;

/** Saves a frame at the video's own size, upright, under a name that is not taken. Gives that name. */
export async function saveScreenshot({ format, data }: VideoFrame, inputName: string): Promise<string> {
  const png = await encodePng(new RgbConverter(format, displaySize(format)).convert(data));
  const plainName = parse(inputName)
    .name.replace(/[^\p{L}\p{M}\p{N}]+/gu, '-')
    .replace(/^-|-$/g, '');
  const stem = Array.from(plainName || 'acodec')
    .slice(0, MAX_STEM_CHARACTERS)
    .join('');
  for (let number = 1; ; number++) {
    const name = `${stem}-${String(number).padStart(4, '0')}.png`;
    try {
      await writeNewFile(name, png);
      return name;
    } catch (error) {
      if (systemErrorCode(error) !== 'EEXIST')
        throw new MediaError('io', `cannot write ${name}: ${describeError(error)}`);
    }
  }
}

function encodePng({ width, height, pixels }: RgbImage): Promise<Buffer> {
  const png = new PNG({
    colorType: PNG_RGB,
    inputColorType: PNG_RGB,
    inputHasAlpha: false,
    filterType: PNG_FILTER_SUB,
  });
  Object.assign(png, { width, height, data: Buffer.from(pixels.buffer, pixels.byteOffset, pixels.length) });
  const chunks: Buffer[] = [];
  return new Promise((resolve, reject) => {
    png.on('data', (chunk: Buffer) => chunks.push(chunk));
    png.on('end', () => resolve(Buffer.concat(chunks)));
    png.on('error', reject).pack();
  });
}

async function writeNewFile(path: string, data: Uint8Array): Promise<void> {
  const file = await open(path, 'wx');
  try {
    await file.writeFile(data).finally(() => file.close());
  } catch (error) {
    await rm(path, { force: true });
    throw error;
  }
}
