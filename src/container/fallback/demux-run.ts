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
const DAMAGE_REPORT = /packet corrupt|corrupt input packet|failed to open segment/i;

export interface DemuxedTrack {
  readonly trackIndex: number;
  readonly streamIndex: number;
  readonly segment: TrackSegment;
}

/** One ffmpeg process that copies the packets of some tracks, from about `fromUs` to the end. */
export class DemuxRun {
  private readonly process: FfmpegProcess;
  private readonly chunks: AsyncIterator<Buffer>;
  private readonly reader: NutReader;
  private readonly samples: MediaSample[] = [];
  private hasGivenSample = false;

  constructor(
    private readonly input: FfmpegInput,
    tracks: readonly DemuxedTrack[],
    private readonly fromUs: number,
    report: DamageReport,
  ) {
    // Without -copyts, ffmpeg starts at 0 and mends wraps and jumps. -itsoffset undoes the shift that -ss makes.
    const seek = fromUs > 0 ? ['-ss', `${fromUs}us`, '-itsoffset', `${fromUs}us`] : [];
    const outputArgs = [
      ...copyArguments(tracks.map(({ streamIndex }) => streamIndex)),
      ...tracks.flatMap(({ segment: { format } }, order) => {
        const time = format.kind === 'video' && format.hasDecodeTimes ? 'DTS' : String.raw`max(PTS\,DTS)`;
        return format.kind === 'video' ? [`-bsf:${order}`, `setts=pts=${time}:dts=DTS`] : [];
      }),
      ...['-copyinkf', '-output_ts_offset', String(SHIFT_SECONDS), '-max_interleave_delta', String(MAX_INTERLEAVE_US)],
      ...['-flush_packets', '1', '-f', 'nut', '-write_index', '0', 'pipe:1'],
    ];
    this.process = input.start(['-fflags', '+genpts', ...seek], outputArgs, {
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
    if (failure !== undefined && (this.hasGivenSample || this.fromUs === 0)) throw new MediaError('malformed', failure);
    return undefined;
  }
}
