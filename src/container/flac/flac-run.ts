import { ticksToUs, usToTicks } from '../../foundation/time.js';
import { buildFlacStreamInfo, parseFlacStreamInfo, type FlacSampleLayout } from '../../media/codec-config/flac.js';
import type { AudioFormat } from '../../media/media-format.js';
import type { TrackSegment } from '../../media/media-sample.js';
import { Mime } from '../../media/mime.js';
import type { FlacFrame } from './frame-reader.js';
import type { FlacBlocks } from './metadata-blocks.js';

export const sameLayout = (a: FlacSampleLayout, b: FlacSampleLayout): boolean =>
  a.sampleRate === b.sampleRate && a.channelCount === b.channelCount && a.bitsPerSample === b.bitsPerSample;

/** Frames of one layout whose numbers tell their times. Most files are one run; streams that were joined are several. */
export class FlacRun {
  private constructor(
    readonly segment: TrackSegment,
    readonly first: FlacFrame,
    private readonly startFrame: number,
    private readonly framesPerNumber: number,
  ) {}

  /** `second` is the frame after `first`, which shows what the numbers count. */
  static atStart(blocks: FlacBlocks, first: FlacFrame, second: FlacFrame | undefined): FlacRun {
    const { streamInfo, metadata } = blocks;
    const fits = streamInfo && sameLayout(parseFlacStreamInfo(streamInfo), first.layout);
    const format = {
      ...flacAudioFormat(first.layout, fits ? streamInfo : undefined),
      channelMask: metadata.channelMask,
    };
    const scale = framesPerNumber(first, second);
    return new FlacRun({ format, startUs: -Infinity, endUs: Infinity }, first, first.header.number * scale, scale);
  }

  /** The run that starts with `first`, straight after this one's last frame. */
  followedBy(last: FlacFrame, first: FlacFrame, second: FlacFrame | undefined): FlacRun {
    const startFrame = usToTicks(this.endUs(last), first.layout.sampleRate);
    const canGoOn = sameLayout(this.first.layout, first.layout) && first.header.blockFrames <= this.maxBlockFrames;
    const segment = canGoOn ? this.segment : { ...this.segment, format: flacAudioFormat(first.layout) };
    return new FlacRun(segment, first, startFrame, framesPerNumber(first, second));
  }

  /** Whether a frame can be in this run, somewhere after `earlier`. */
  holds(frame: FlacFrame, earlier: FlacFrame): boolean {
    const isAlike = sameLayout(frame.layout, earlier.layout) && frame.header.isVariable === earlier.header.isVariable;
    return isAlike && frame.header.number > earlier.header.number;
  }

  /** How many audio frames are missing between two frames. */
  gapFrames(earlier: FlacFrame, frame: FlacFrame): number {
    return this.frameOf(frame) - this.frameOf(earlier) - earlier.header.blockFrames;
  }

  startUs(frame: FlacFrame): number {
    return ticksToUs(this.frameOf(frame), frame.layout.sampleRate);
  }

  endUs(frame: FlacFrame): number {
    return ticksToUs(this.frameOf(frame) + frame.header.blockFrames, frame.layout.sampleRate);
  }

  private get maxBlockFrames(): number {
    return parseFlacStreamInfo(this.segment.format.codecConfig!).maxBlockFrames;
  }

  private frameOf({ header }: FlacFrame): number {
    return this.startFrame + (header.number - this.first.header.number) * this.framesPerNumber;
  }
}

function framesPerNumber({ header }: FlacFrame, second: FlacFrame | undefined): number {
  return header.isVariable || second?.header.number === header.number + header.blockFrames ? 1 : header.blockFrames;
}

export function flacAudioFormat(layout: FlacSampleLayout, codecConfig = buildFlacStreamInfo(layout)): AudioFormat {
  return {
    kind: 'audio',
    mime: Mime.FLAC,
    sampleRate: layout.sampleRate,
    channelCount: layout.channelCount,
    codecConfig,
  };
}
