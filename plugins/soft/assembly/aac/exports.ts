// The channels of AAC-LC, by their place in the output. The host reads the elements around them.
import { prepareSpectralCodes } from '../dsp/spectral-code';
import { emit } from '../ports';
import { allocate, Span } from '../span';
import { FRAME_LINES, SHORT_LINES } from './bands';
import { readChannelPair } from './channel-pair';
import { ChannelStream, prepareScaleFactors } from './channel-stream';
import { BlockShape, FilterBank } from './filter-bank';
import { prepareSpectrum } from './spectrum';

export { selectBands as aacSelectBands } from './bands';
export { restartNoise as aacRestartNoise } from './noise';

const MAX_CHANNELS = 8;
const LONG_KAISER_ALPHA = 4;
const SHORT_KAISER_ALPHA = 6;
const streams = allocate<ChannelStream>(MAX_CHANNELS);
const banks = allocate<FilterBank>(MAX_CHANNELS);
const planes = allocate<Span<f32>>(MAX_CHANNELS);

export function aacOpen(): void {
  prepareSpectralCodes();
  prepareSpectrum();
  prepareScaleFactors();
  const long = new BlockShape(FRAME_LINES, LONG_KAISER_ALPHA);
  const short = new BlockShape(SHORT_LINES, SHORT_KAISER_ALPHA);
  for (let channel = 0; channel < MAX_CHANNELS; channel++) {
    streams[channel] = new ChannelStream();
    banks[channel] = new FilterBank(long, short);
    planes[channel] = banks[channel].samples;
  }
}

export function aacReadSingle(channel: i32): void {
  streams[channel].read(false);
}

export function aacReadPair(leftChannel: i32): void {
  readChannelPair(streams[leftChannel], streams[leftChannel + 1]);
}

export function aacSynthesize(channelCount: i32, channelsRead: i32, firstFrame: i32): void {
  for (let channel = 0; channel < channelCount; channel++) {
    const stream = streams[channel];
    if ((channelsRead >> channel) & 1) {
      stream.tns.apply(stream.lines);
      banks[channel].synthesize(stream.lines, stream.windows.sequence, stream.windows.shape);
    } else {
      banks[channel].fadeOut();
    }
  }
  emit(planes, channelCount, firstFrame, FRAME_LINES);
}

export function aacFlush(): void {
  for (let channel = 0; channel < MAX_CHANNELS; channel++) banks[channel].reset();
}
