// The subband samples of layer 3 (ISO 11172-3 and 13818-3, 2.4.3.4).
import { Bits } from '../dsp/bits';
import { reject } from '../host';
import { allocate, Span } from '../span';
import { LINES, selectBands } from './bands';
import { Granule } from './granule';
import { Header } from './header';
import { HybridFilter, PADDED_LINES } from './hybrid-filter';
import { StereoTool, undoIntensity, undoMidSide } from './joint-stereo';
import { banks } from './polyphase';
import { ScaleFactors } from './scale-factors';
import { readSpectrum } from './spectrum';

/** Above the 5,761 bytes of the largest free-format frame. */
const MAX_FRAME_BYTES = 8192;
/** The most that main_data_begin can say. */
const MAX_BACK_BYTES = 511;

class Channel {
  granules: Span<Granule> = allocate<Granule>(2);
  scaleFactors: ScaleFactors = new ScaleFactors();
  filter: HybridFilter = new HybridFilter();
  lines: Span<f32> = allocate<f32>(PADDED_LINES);
  /** From here on the lines are zero. */
  end: i32 = 0;
  keptScaleFactors: i32 = 0;

  constructor() {
    for (let index = 0; index < 2; index++) this.granules[index] = new Granule();
  }
}

const channels = allocate<Channel>(2);
/** The main data of earlier frames, then that of this one. */
const reservoir = allocate<u8>(MAX_BACK_BYTES + MAX_FRAME_BYTES);
let reservoirBytes = 0;

export function openLayer3(): void {
  for (let channel = 0; channel < 2; channel++) channels[channel] = new Channel();
}

export function resetLayer3(): void {
  reservoirBytes = 0;
  for (let channel = 0; channel < 2; channel++) channels[channel].filter.reset();
}

export function decodeLayer3(header: Header, frame: Span<u8>, sizeBytes: i32): void {
  const mainOffset = header.sideInfoOffset + header.sideInfoBytes;
  if (sizeBytes < mainOffset || sizeBytes > MAX_FRAME_BYTES) reject('a frame has an impossible size');
  // Later frames may begin in this one, even if it is damaged.
  const earlierBytes = addToReservoir(frame.from(mainOffset), sizeBytes - mainOffset);
  Bits.load(frame.from(header.sideInfoOffset), header.sideInfoBytes, false);
  let startBits = 8 * (earlierBytes - readSideInfo(header));
  Bits.load(reservoir, reservoirBytes, false);
  for (let index = 0; index < header.frames / LINES; index++) {
    // At the start, and after a seek, a granule may begin in a frame that was never seen.
    const isAvailable = startBits >= 0;
    for (let number = 0; number < header.channelCount; number++) {
      if (isAvailable) readChannel(header, index, number, startBits);
      startBits += channels[number].granules[index].sizeBits;
    }
    if (isAvailable && header.modeExtension > 0) undoJointStereo(header, index);
    for (let number = 0; number < header.channelCount; number++) {
      const channel = channels[number];
      const slots = banks[number].subbands.from(index * LINES);
      if (isAvailable) channel.filter.transform(channel.granules[index], channel.lines, channel.end, slots);
      else channel.filter.fadeOut(0, slots);
    }
  }
}

/** Lets the last granule die away, into the start of subband samples that are otherwise silent. */
export function fadeOutLayer3(): void {
  for (let channel = 0; channel < 2; channel++) channels[channel].filter.fadeOut(0, banks[channel].subbands);
}

/** Gives how many bytes come before `mainData`. */
function addToReservoir(mainData: Span<u8>, sizeBytes: i32): i32 {
  const keptBytes = min(reservoirBytes, MAX_BACK_BYTES);
  reservoir.copy(reservoir.from(reservoirBytes - keptBytes), keptBytes);
  reservoir.from(keptBytes).copy(mainData, sizeBytes);
  reservoirBytes = keptBytes + sizeBytes;
  return keptBytes;
}

/** Gives how many bytes before the frame's own its main data begins. */
function readSideInfo(header: Header): i32 {
  const isMpeg1 = header.isMpeg1;
  const channelCount = header.channelCount;
  const backBytes = Bits.read(isMpeg1 ? 9 : 8);
  Bits.position += isMpeg1 ? 7 - 2 * channelCount : channelCount; // private_bits
  for (let number = 0; isMpeg1 && number < channelCount; number++) channels[number].keptScaleFactors = Bits.read(4);
  selectBands(header.sampleRate);
  for (let index = 0; index < header.frames / LINES; index++) {
    for (let number = 0; number < channelCount; number++) {
      if (!channels[number].granules[index].read(isMpeg1)) reject('side information is invalid');
    }
  }
  return backBytes;
}

function readChannel(header: Header, index: i32, number: i32, startBits: i32): void {
  const channel = channels[number];
  const granule = channel.granules[index];
  const endBits = startBits + granule.sizeBits;
  if (endBits > Bits.end) reject('a granule runs past its frame');
  Bits.position = startBits;
  const holdsIntensity =
    number === 1 && header.modeExtension > 0 && (header.modeExtension & StereoTool.INTENSITY) !== 0;
  if (header.isMpeg1) channel.scaleFactors.readMpeg1(granule, index === 0 ? 0 : channel.keptScaleFactors);
  else channel.scaleFactors.readMpeg2(granule, holdsIntensity);
  channel.end = readSpectrum(granule, endBits, channel.lines);
  channel.scaleFactors.apply(granule, channel.lines, channel.end);
}

function undoJointStereo(header: Header, index: i32): void {
  const left = channels[0];
  const right = channels[1];
  const tools = header.modeExtension;
  left.end = max(left.end, right.end);
  right.end = left.end;
  if (tools === StereoTool.MID_SIDE) return undoMidSide(left.lines, right.lines, 0, left.end);
  const hasMidSide = tools !== StereoTool.INTENSITY;
  undoIntensity(left.lines, right.lines, right.granules[index], right.scaleFactors, header.isMpeg1, hasMidSide);
}
