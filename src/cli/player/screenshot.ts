import { once } from 'node:events';
import { open, rm } from 'node:fs/promises';
import { parse } from 'node:path';
import { Worker } from 'node:worker_threads';
import { cannotWrite, systemErrorCode } from '../../foundation/errors.js';
import { packagePath } from '../../foundation/package-path.js';
import type { VideoFrame } from '../../media/surface.js';

const MAX_STEM_CHARACTERS = 50;

/** Saves a frame at the video's own size, upright, under a name that is not taken. Gives that name. */
export async function saveScreenshot(frame: VideoFrame, inputName: string): Promise<string> {
  const png = await encodePng(frame);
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
      if (systemErrorCode(error) !== 'EEXIST') throw cannotWrite(name, error);
    }
  }
}

/** On a thread of its own, since a large picture takes longer than a sink's queue lasts. */
async function encodePng(frame: VideoFrame): Promise<Uint8Array> {
  const worker = new Worker(packagePath('dist', 'png-worker.js'), { workerData: frame, stdout: true, stderr: true });
  const [png] = (await once(worker, 'message')) as [Uint8Array];
  return png;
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
