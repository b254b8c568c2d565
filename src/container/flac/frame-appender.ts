import { MediaError } from '../../foundation/errors.js';
import { ticksToUs } from '../../foundation/time.js';
import {
  buildFlacStreamInfo,
  parseFlacFrameHeader,
  renumberFlacFrame,
  type FlacSampleLayout,
  type FlacTotals,
} from '../../media/codec-config/flac.js';
import type { RecordingFile } from '../recording-file.js';
import { SoundDigest } from './sound-digest.js';

type Tally = Required<Omit<FlacTotals, 'md5'>> & { readonly blockCount: number; readonly lastBlockFrames: number };

/** Appends whole frames to a FLAC file, numbered from 0 without gaps, and sums them up for its STREAMINFO. */
export class FrameAppender {
  private readonly digest: SoundDigest;
  /** Of what is in the file. The smallest block is that of all but the last. */
  private tally: Tally = {
    blockCount: 0,
    totalFrames: 0,
    lastBlockFrames: Infinity,
    minBlockFrames: Infinity,
    maxBlockFrames: 0,
    minFrameBytes: Infinity,
    maxFrameBytes: 0,
  };

  constructor(
    private readonly file: RecordingFile,
    private readonly layout: FlacSampleLayout,
  ) {
    this.digest = new SoundDigest(layout);
  }

  get blockCount(): number {
    return this.tally.blockCount;
  }

  get durationUs(): number {
    return ticksToUs(this.tally.totalFrames, this.layout.sampleRate);
  }

  /** If it fails, none of the frames is in the file, or counted. */
  async append(frames: readonly Uint8Array[]): Promise<void> {
    let { tally } = this;
    const numbered = frames.map((frame) => {
      const header = parseFlacFrameHeader(frame);
      if (!header) throw new MediaError('malformed', 'a FLAC frame has no valid header');
      const { isVariable, blockFrames } = header;
      const isSteady = tally.lastBlockFrames === tally.maxBlockFrames && blockFrames <= tally.maxBlockFrames;
      if (!isVariable && tally.blockCount > 0 && !isSteady) {
        throw new MediaError('unsupported', 'its FLAC blocks change size without saying so');
      }
      const number = isVariable ? tally.totalFrames : tally.blockCount;
      const data = number === header.number ? frame : renumberFlacFrame(frame, header, number);
      tally = counting(tally, blockFrames, data.length);
      return data;
    });
    await this.file.append(numbered);
    this.tally = tally;
    for (const frame of numbered) await this.digest.add(frame);
  }

  /** Gives the body of STREAMINFO. Call it also after a failure, since it frees a decoder. */
  async finish(): Promise<Uint8Array> {
    const { tally, layout } = this;
    const md5 = await this.digest.finish();
    const minBlockFrames = Math.min(tally.minBlockFrames, tally.maxBlockFrames);
    return buildFlacStreamInfo(layout, tally.blockCount > 0 ? { ...tally, minBlockFrames, md5 } : {});
  }
}

function counting(tally: Tally, blockFrames: number, frameBytes: number): Tally {
  return {
    blockCount: tally.blockCount + 1,
    totalFrames: tally.totalFrames + blockFrames,
    lastBlockFrames: blockFrames,
    minBlockFrames: Math.min(tally.minBlockFrames, tally.lastBlockFrames),
    maxBlockFrames: Math.max(tally.maxBlockFrames, blockFrames),
    minFrameBytes: Math.min(tally.minFrameBytes, frameBytes),
    maxFrameBytes: Math.max(tally.maxFrameBytes, frameBytes),
  };
}
