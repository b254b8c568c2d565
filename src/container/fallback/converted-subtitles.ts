import type { FfmpegProcess } from '../../ffmpeg/ffmpeg-process.js';
import { MediaError } from '../../foundation/errors.js';
import { overlaps, USUAL_CUE_US, type SubtitleSample } from '../../media/timed-text.js';
import { MAX_SUBTITLE_FILE_BYTES, parseSubtitleFile } from '../subtitles/subtitle-file.js';
import { collectOutput } from './collect-output.js';
import type { FfmpegInput } from './ffmpeg-input.js';

/** ffmpeg's names for the subtitle codecs that it decodes to text. */
export const TEXT_SUBTITLE_CODECS = ['ass', 'mov_text', 'ssa', 'subrip', 'text', 'webvtt'];

/** One subtitle stream of a file, which a second ffmpeg converts to SubRip from start to end. */
export class ConvertedSubtitles {
  private readonly process: FfmpegProcess;
  private readonly samples: Promise<readonly SubtitleSample[]>;

  constructor(input: FfmpegInput, streamIndex: number) {
    this.process = input.start([], ['-map', `0:${streamIndex}`, '-c:s', 'srt', '-f', 'srt', 'pipe:1'], {});
    this.samples = this.collect();
  }

  async between(fromUs: number, toUs: number): Promise<SubtitleSample[]> {
    return (await this.samples).filter((sample) => overlaps(sample, fromUs, toUs));
  }

  close(): Promise<void> {
    return this.process.kill();
  }

  private async collect(): Promise<readonly SubtitleSample[]> {
    const collected = collectOutput(this.process.stdout, MAX_SUBTITLE_FILE_BYTES);
    const failure = await this.process.ended;
    const subRip = collected();
    if (subRip.length > 0) return parseSubtitleFile(subRip).samples.map(withDuration);
    if (failure) throw new MediaError('malformed', failure);
    return [];
  }
}

/** Some containers store no durations. */
function withDuration(sample: SubtitleSample, index: number, all: readonly SubtitleSample[]): SubtitleSample {
  if (sample.endUs > sample.startUs) return sample;
  return { ...sample, endUs: Math.min(sample.startUs + USUAL_CUE_US, all[index + 1]?.startUs ?? Infinity) };
}
