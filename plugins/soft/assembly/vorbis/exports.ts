// The blocks of Vorbis. The host reads the set-up header, and each packet's mode.
import { reject } from '../host';
import { emit } from '../ports';
import { allocate, Span } from '../span';
import { BlockShape, lapBlocks } from './block-lapper';
import { Channel } from './channel';
import { prepareFloor1 } from './floor-1';
import { Mapping } from './mapping';
import { prepareResidues } from './residue';

export * from './parts';

/** Times full scale. Packets have no checksum, but only damage decodes to this. */
const MAX_LEVEL: f32 = 65_536;

let channelCount = 0;
let channels = allocate<Channel>(0);
/** The same channels in the order of the output, and their samples. */
let outputChannels = allocate<Channel>(0);
let planes = allocate<Span<f32>>(0);
/** The short and the long one. */
const shapes = allocate<BlockShape>(2);
let earlierShape: BlockShape | null = null;

export function vorbisOpen(
  coded: Span<Channel>,
  ordered: Span<Channel>,
  count: i32,
  shortFrames: i32,
  longFrames: i32,
): void {
  channels = coded;
  outputChannels = ordered;
  channelCount = count;
  planes = allocate<Span<f32>>(count);
  for (let index = 0; index < count; index++) planes[index] = allocate<f32>(longFrames / 2);
  shapes[0] = new BlockShape(shortFrames);
  shapes[1] = new BlockShape(longFrames);
  prepareFloor1();
  prepareResidues(count, longFrames / 2);
}

export function vorbisDecodeBlock(mapping: Mapping, isLong: bool): i32 {
  const shape = shapes[isLong ? 1 : 0];
  mapping.decode(channels, channelCount, shape.frames >> 1);
  for (let index = 0; index < channelCount; index++) {
    const spectrum = channels[index].spectrum;
    shape.imdct.transform(spectrum, spectrum);
    if (!(abs(spectrum[0]) < MAX_LEVEL)) reject('a Vorbis packet is far too loud');
  }
  return finishBlock(shape);
}

export function vorbisSilentBlock(isLong: bool): i32 {
  const shape = shapes[isLong ? 1 : 0];
  for (let index = 0; index < channelCount; index++) channels[index].spectrum.clear(shape.frames >> 1);
  return finishBlock(shape);
}

export function vorbisFlush(): void {
  earlierShape = null;
}

function finishBlock(shape: BlockShape): i32 {
  const before = earlierShape;
  earlierShape = shape;
  for (let index = 0; index < channelCount; index++) {
    const channel = outputChannels[index];
    const earlier = channel.earlierBlock;
    if (before) lapBlocks(earlier, before, channel.spectrum, shape, planes[index]);
    channel.earlierBlock = channel.spectrum;
    channel.spectrum = earlier;
  }
  const frameCount = before ? (before.frames + shape.frames) >> 2 : 0;
  emit(planes, channelCount, 0, frameCount);
  return frameCount;
}
