import type { FfmpegProcess } from '../../ffmpeg/ffmpeg-process.js';
import { NutReader } from '../../ffmpeg/nut/nut-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { US_PER_SECOND } from '../../foundation/time.js';
import type { MediaSample, TrackSegment } from '../../media/media-sample.js';
import type { DamageReport } from '../damage-report.js';
import { copyArguments } from './copy-arguments.js';
import type { FfmpegInput } from './ffmpeg-input.js';

/** NUT has no negative times. */
const SHIFT_SECONDS = 10_000;
/** How long ffmpeg holds one track back while it waits for another. */
const MAX_INTERLEAVE_US = 1_000_000;
/** After a seek the first packet may be a long group of pictures away from where it was asked for, and be no jump. */
const JUMP_AFTER_SEEK_SECONDS = 60;
const DAMAGE_REPORT = /packet corrupt|corrupt input packet|failed to open segment/i;

export interface DemuxedTrack {
  readonly trackIndex: number;
  readonly streamIndex: number;
  readonly segment: TrackSegment;
}

/**
 * ffmpeg starts times at 0 and mends wraps and jumps. It also moves the point of a seek to 0, which has to be undone.
 * That is exact on the input side, where it would however be mended as a jump; so where jumps are to be expected it is
 * undone on the output side, which is exact for MPEG's clock and whole seconds.
 */
function timing(fromSeconds: number, isMpegTimed: boolean): { seekArgs: string[]; shiftSeconds: number } {
  if (fromSeconds === 0) return { seekArgs: [], shiftSeconds: SHIFT_SECONDS };
  const [inputSeconds, outputSeconds] = isMpegTimed ? [0, fromSeconds] : [fromSeconds, 0];
  const jumpSeconds = inputSeconds + JUMP_AFTER_SEEK_SECONDS;
  return {
    seekArgs: ['-ss', fromSeconds, '-itsoffset', inputSeconds, '-dts_delta_threshold', jumpSeconds].map(String),
    shiftSeconds: SHIFT_SECONDS + outputSeconds,
  };
}

/** One ffmpeg process that copies the packets of some tracks, from about `fromSeconds` to the end. */
export class DemuxRun {
  private readonly process: FfmpegProcess;
  private readonly chunks: AsyncIterator<Buffer>;
  private readonly reader: NutReader;
  private readonly samples: MediaSample[] = [];
  private hasGivenSample = false;

  constructor(
    private readonly input: FfmpegInput,
    tracks: readonly DemuxedTrack[],
    private readonly fromSeconds: number,
    isMpegTimed: boolean,
    report: DamageReport,
  ) {
    const { seekArgs, shiftSeconds } = timing(fromSeconds, isMpegTimed);
    const outputArgs = [
      ...copyArguments(tracks.map(({ streamIndex }) => streamIndex)),
      ...tracks.flatMap(({ segment: { format } }, order) => {
        const time = format.kind === 'video' && format.hasDecodeTimes ? 'DTS' : String.raw`max(PTS\,DTS)`;
        return format.kind === 'video' ? [`-bsf:${order}`, `setts=pts=${time}:dts=DTS`] : [];
      }),
      ...['-copyinkf', '-output_ts_offset', String(shiftSeconds), '-max_interleave_delta', String(MAX_INTERLEAVE_US)],
      ...['-flush_packets', '1', '-f', 'nut', '-write_index', '0', 'pipe:1'],
    ];
    this.process = input.start(['-fflags', '+genpts', ...seekArgs], outputArgs, {
      onLog: ({ text }) => {
        if (this.hasGivenSample && DAMAGE_REPORT.test(text)) report.damaged();
      },
    });
    this.chunks = this.process.stdout[Symbol.asyncIterator]() as AsyncIterator<Buffer>;
    this.reader = new NutReader(({ stream, timeUs, isSync, parts }) => {
      const { trackIndex, segment } = tracks[stream.index]!;
      const data = Buffer.concat(parts);
      this.samples.push({
        kind: 'sample',
        trackIndex,
        segment,
        data,
        timeUs: timeUs - SHIFT_SECONDS * US_PER_SECOND,
        isSync,
      });
    });
  }

  async read(): Promise<MediaSample | undefined> {
    while (this.samples.length === 0) {
      // The pipe is destroyed when the process is killed.
      const chunk = await this.chunks.next().catch(() => undefined);
      if (!chunk || chunk.done) return this.finish();
      this.reader.push(chunk.value);
    }
    this.hasGivenSample = true;
    return this.samples.shift();
  }

  kill(): Promise<void> {
    return this.process.kill();
  }

  private async finish(): Promise<undefined> {
    const failure = await this.process.ended;
    if (this.input.failure) throw this.input.failure;
    // A seek past the end fails in some containers, and the caller then tries from further back.
    if (failure !== undefined && (this.hasGivenSample || this.fromSeconds === 0))
      throw new MediaError('malformed', failure);
    return undefined;
  }
}
