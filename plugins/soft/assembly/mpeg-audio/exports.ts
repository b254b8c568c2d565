// Frames of MPEG audio. The host finds them in a packet, and reads their headers.
import { prepareSpectralCodes } from '../dsp/spectral-code';
import { emit, input } from '../ports';
import { allocate, Span } from '../span';
import { prepareDct32 } from './dct-32';
import { Header } from './header';
import { prepareHybridFilter } from './hybrid-filter';
import { prepareHybridTransforms } from './hybrid-transforms';
import { decodeLayer3, fadeOutLayer3, openLayer3, resetLayer3 } from './layer-3';
import { decodeLayer1Or2, prepareLayers1And2 } from './layers-1-and-2';
import { banks, Polyphase, preparePolyphase, SUBBANDS } from './polyphase';
import { prepareScaleFactors } from './scale-factors';
import { prepareSpectrum } from './spectrum';

const header = new Header();
const planes = allocate<Span<f32>>(2);

export function mpegOpen(): void {
  prepareSpectralCodes();
  prepareSpectrum();
  prepareScaleFactors();
  prepareHybridFilter();
  prepareHybridTransforms();
  prepareLayers1And2();
  prepareDct32();
  preparePolyphase();
  openLayer3();
  for (let channel = 0; channel < 2; channel++) {
    banks[channel] = new Polyphase();
    planes[channel] = banks[channel].samples;
  }
}

export function mpegSetHeader(
  layer: i32,
  isMpeg1: bool,
  sampleRate: i32,
  channelCount: i32,
  modeExtension: i32,
  frames: i32,
  sizeBytes: i32,
  sideInfoOffset: i32,
  sideInfoBytes: i32,
): void {
  header.layer = layer;
  header.isMpeg1 = isMpeg1;
  header.sampleRate = sampleRate;
  header.channelCount = channelCount;
  header.modeExtension = modeExtension;
  header.frames = frames;
  header.sizeBytes = sizeBytes;
  header.sideInfoOffset = sideInfoOffset;
  header.sideInfoBytes = sideInfoBytes;
}

export function mpegReadFrame(offset: i32, sizeBytes: i32): void {
  if (header.layer === 3) decodeLayer3(header, input.items.from(offset), sizeBytes);
  else decodeLayer1Or2(header, input.items.from(offset), sizeBytes);
}

export function mpegFadeOut(): void {
  for (let channel = 0; channel < 2; channel++) banks[channel].silenceInput();
  fadeOutLayer3();
}

export function mpegSynthesize(channelCount: i32, firstFrame: i32, frameCount: i32): void {
  for (let channel = 0; channel < channelCount; channel++) banks[channel].synthesize(frameCount / SUBBANDS);
  emit(planes, channelCount, firstFrame, frameCount);
}

export function mpegFlush(): void {
  for (let channel = 0; channel < 2; channel++) banks[channel].reset();
  resetLayer3();
}
