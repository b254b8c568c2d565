import { parentPort, workerData } from 'node:worker_threads';
import { PNG } from 'pngjs';
import { displaySize } from '../../media/decoded-format.js';
import type { VideoFrame } from '../../media/surface.js';
import { RgbConverter } from '../../output/video/convert/rgb-converter.js';

const PNG_RGB = 2;

const { format, data } = workerData as VideoFrame;
const { width, height, pixels } = new RgbConverter(format, displaySize(format)).convert(data);
const png = Object.assign(new PNG(), { width, height, data: Buffer.from(pixels) });
parentPort!.postMessage(PNG.sync.write(png, { colorType: PNG_RGB, inputColorType: PNG_RGB, inputHasAlpha: false }));
