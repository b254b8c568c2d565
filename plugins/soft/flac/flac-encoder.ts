import { MediaError } from '../../../src/foundation/errors.js';
import { crc16, FLAC_FRAME_CRC_BYTES } from '../../../src/media/codec-config/flac-crc.js';
import {
  buildFlacStreamInfo,
  FLAC_MAX_FRAME_HEADER_BYTES,
  FlacStereo,
  writeFlacFrameHeader,
} from '../../../src/media/codec-config/flac.js';
import type { AudioFormat } from '../../../src/media/media-format.js';
import { toInt16, type AudioEncoder, type AudioEncoderFactory, type AudioPacket } from '../audio-encoder.js';
import { BitWriter } from './bit-writer.js';
import { LpcAnalysis } from './lpc-analysis.js';
import { SubframeEncoder } from './subframe-encoder.js';

const SAMPLE_BITS = 16;
const MAX_CHANNELS = 8;
const MAX_SAMPLE_RATE = 2 ** 20 - 1;
const BlockFrames = { MIN: 256, MAX: 4096 } as const;
/** A crash loses the block that is being filled. */
const MAX_BLOCK_SECONDS = 0.13;
/** Welch's window suits noisy sound, and Hann's, which leaks less, suits tones. */
const WINDOWS = [(at: number): number => 1 - at * at, (at: number): number => 1 + Math.cos(Math.PI * at)];
/** Which of left, right, mid and side each assignment codes. */
const STEREO_CODINGS = [
  { assignment: 1, signals: [0, 1] },
  { assignment: FlacStereo.LEFT_SIDE, signals: [0, 3] },
  { assignment: FlacStereo.SIDE_RIGHT, signals: [3, 1] },
  { assignment: FlacStereo.MID_SIDE, signals: [2, 3] },
];

/** 16-bit FLAC in blocks of one size. */
class FlacEncoder implements AudioEncoder {
  readonly format: AudioFormat;
  private readonly blockFrames: number;
  /** The channels, and after a pair its mid and side. */
  private readonly signals: readonly SubframeEncoder[];
  private readonly codings: typeof STEREO_CODINGS;
  private readonly writer: BitWriter;
  private filledFrames = 0;
  private blockNumber = 0;

  constructor({ mime, sampleRate, channelCount }: AudioFormat) {
    if (channelCount > MAX_CHANNELS || sampleRate > MAX_SAMPLE_RATE) {
      throw new MediaError('unsupported', `FLAC cannot hold ${channelCount} channels at ${sampleRate} Hz`);
    }
    const fittingFrames = 2 ** Math.floor(Math.log2(sampleRate * MAX_BLOCK_SECONDS));
    const blockFrames = (this.blockFrames = Math.max(BlockFrames.MIN, Math.min(BlockFrames.MAX, fittingFrames)));
    const layout = { sampleRate, channelCount, bitsPerSample: SAMPLE_BITS };
    const codecConfig = buildFlacStreamInfo(layout, { minBlockFrames: blockFrames, maxBlockFrames: blockFrames });
    this.format = { kind: 'audio', mime, sampleRate, channelCount, codecConfig };

    const analyses = WINDOWS.map((window) => new LpcAnalysis(blockFrames, window));
    const channels = Array.from({ length: channelCount }, (_, channel) => channel);
    const depths = [...channels.map(() => SAMPLE_BITS), ...(channelCount === 2 ? [SAMPLE_BITS, SAMPLE_BITS + 1] : [])];
    this.signals = depths.map((bits) => new SubframeEncoder(blockFrames, bits, analyses));
    this.codings = channelCount === 2 ? STEREO_CODINGS : [{ assignment: channelCount - 1, signals: channels }];
    // No coding is chosen that is longer than the samples themselves.
    const verbatimBytes = channelCount * (1 + (blockFrames * SAMPLE_BITS) / 8);
    this.writer = new BitWriter(new Uint8Array(FLAC_MAX_FRAME_HEADER_BYTES + verbatimBytes + FLAC_FRAME_CRC_BYTES));
  }

  encode(input: Float32Array, isLast: boolean): AudioPacket[] {
    const { channelCount } = this.format;
    const packets: AudioPacket[] = [];
    for (let index = 0; index < input.length;) {
      for (let channel = 0; channel < channelCount; channel++) {
        this.signals[channel]!.samples[this.filledFrames] = toInt16(input[index++]!);
      }
      if (++this.filledFrames === this.blockFrames) packets.push(this.encodeBlock());
    }
    if (isLast && this.filledFrames > 0) packets.push(this.encodeBlock());
    return packets;
  }

  private encodeBlock(): AudioPacket {
    const { writer, signals, filledFrames: frameCount } = this;
    if (this.format.channelCount === 2) this.deriveMidAndSide();
    for (const signal of signals) signal.plan(frameCount);
    const coding = this.codings.reduce((best, next) => (this.sizeBits(next) < this.sizeBits(best) ? next : best));
    writer.sizeBytes = writeFlacFrameHeader(writer.data, {
      sampleRate: this.format.sampleRate,
      bitsPerSample: SAMPLE_BITS,
      assignment: coding.assignment,
      blockFrames: frameCount,
      isVariable: false,
      number: this.blockNumber++,
    });
    for (const index of coding.signals) signals[index]!.write(writer);
    writer.alignToByte();
    writer.bits(crc16(writer.data, 0, writer.sizeBytes), 8 * FLAC_FRAME_CRC_BYTES);
    this.filledFrames = 0;
    return { data: writer.data.slice(0, writer.sizeBytes), frameCount };
  }

  private sizeBits({ signals }: { readonly signals: readonly number[] }): number {
    return signals.reduce((sum, index) => sum + this.signals[index]!.sizeBits, 0);
  }

  private deriveMidAndSide(): void {
    const [left, right, mid, side] = this.signals;
    for (let index = 0; index < this.filledFrames; index++) {
      mid!.samples[index] = (left!.samples[index]! + right!.samples[index]!) >> 1;
      side!.samples[index] = left!.samples[index]! - right!.samples[index]!;
    }
  }
}

export const flacEncoder: AudioEncoderFactory = (format) => new FlacEncoder(format);
