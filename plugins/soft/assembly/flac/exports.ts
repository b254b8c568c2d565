// The subframes of a FLAC frame. The host reads its header and checks its CRC.
import { Bits } from '../dsp/bits';
import { mul } from '../dsp/vector';
import { emit } from '../ports';
import { allocate, Room, Span } from '../span';
import { decodeSubframe } from './subframe-decoder';

/** Channel assignments (RFC 9639, 9.1.3). Those below count independent channels. */
const enum Stereo {
  LEFT_SIDE = 8,
  SIDE_RIGHT,
  MID_SIDE,
}
const MAX_CHANNELS = 8;

const storage = new Room<i32>();
const wideSide = new Room<i64>();
/** Each a whole number of vectors long. */
const channels = allocate<Span<i32>>(MAX_CHANNELS);

export function flacReadSubframes(channelCount: i32, assignment: i32, frameCount: i32, sampleBits: i32): void {
  const stride = (frameCount + 3) & ~3;
  const samples = storage.fit(channelCount * stride);
  for (let channel = 0; channel < channelCount; channel++) channels[channel] = samples.from(channel * stride);
  if (assignment < Stereo.LEFT_SIDE) {
    for (let channel = 0; channel < channelCount; channel++) decodeSubframe(channels[channel], frameCount, sampleBits);
  } else {
    readPair(assignment, channels[0], channels[1], frameCount, sampleBits);
  }
  Bits.alignToByte();
}

export function flacEmit(channelCount: i32, frameCount: i32, sampleBits: i32): void {
  const scale = f32x4.splat(1 / <f32>((<i64>1) << (sampleBits - 1)));
  for (let channel = 0; channel < channelCount; channel++) {
    const samples = channels[channel];
    for (let at = 0; at < frameCount; at += 4)
      samples.setVector(at, mul(f32x4.convert_i32x4_s(samples.vector(at)), scale));
  }
  emit(changetype<Span<Span<f32>>>(channels), channelCount, 0, frameCount);
}

function readPair(assignment: i32, left: Span<i32>, right: Span<i32>, count: i32, sampleBits: i32): void {
  const isSideFirst = assignment === Stereo.SIDE_RIGHT;
  const side = isSideFirst ? left : right;
  if (!isSideFirst) decodeSubframe(left, count, sampleBits);
  if (sampleBits < 32) decodeSubframe(side, count, sampleBits + 1);
  else decodeSubframe(wideSide.fit(count), count, sampleBits + 1);
  if (isSideFirst) decodeSubframe(right, count, sampleBits);
  if (sampleBits === 32) narrowSide(wideSide.items, side, assignment === Stereo.MID_SIDE ? left : null, count);
  for (let at = 0; at < count; at += 4) {
    const difference = side.vector(at);
    let lower = right.vector(at);
    if (!isSideFirst) {
      lower = i32x4.sub(left.vector(at), assignment === Stereo.MID_SIDE ? i32x4.shr_s(difference, 1) : difference);
    }
    left.setVector(at, i32x4.add(lower, difference));
    right.setVector(at, lower);
  }
}

/** Sums wrap round at 32 bits, so the 33rd matters only where the side is halved. There it moves into the mid. */
function narrowSide(wide: Span<i64>, side: Span<i32>, mid: Span<i32> | null, count: i32): void {
  for (let index = 0; index < count; index++) {
    side[index] = <i32>wide[index];
    if (mid) mid[index] += (side[index] >> 1) - <i32>(wide[index] >> 1);
  }
}
