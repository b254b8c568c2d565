// Where a packet comes in from the host, and where its sound goes out.
import { zipHigh, zipLow } from './dsp/vector';
import { Room, Span } from './span';

/** A vector may be read from the last byte on. */
const SLACK_BYTES = 16;

export const input = new Room<u8>();
const output = new Room<f32>();

/** Gives where the host is to put a packet. */
export function fitPacket(sizeBytes: i32): Span<u8> {
  return input.fit(sizeBytes + SLACK_BYTES);
}

/** Where the interleaved samples of the last packet are. */
export function outputSamples(): Span<f32> {
  return output.items;
}

/** Gives out `frameCount` frames from a plane for each channel, after the `firstFrame` that the packet has so far. */
export function emit(planes: Span<Span<f32>>, channelCount: i32, firstFrame: i32, frameCount: i32): void {
  const samples = output.fit((firstFrame + frameCount) * channelCount).from(firstFrame * channelCount);
  let done = 0;
  if (channelCount === 2) {
    const left = planes[0];
    const right = planes[1];
    for (; done + 4 <= frameCount; done += 4) {
      const lefts = left.vector(done);
      const rights = right.vector(done);
      samples.setVector(2 * done, zipLow(lefts, rights));
      samples.setVector(2 * done + 4, zipHigh(lefts, rights));
    }
  }
  for (let channel = 0; channel < channelCount; channel++) {
    const plane = planes[channel];
    for (let frame = done; frame < frameCount; frame++) samples[frame * channelCount + channel] = plane[frame];
  }
}
