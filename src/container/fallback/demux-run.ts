import type { FfmpegProcess } from '../../ffmpeg/ffmpeg-process.js';
import { NutReader } from '../../ffmpeg/nut/nut-reader.js';
import { MediaError } from '../../foundation/errors.js';
import { US_PER_SECOND } from '../../foundation/time.js';
import type { MediaFormat } from '../../media/media-format.js';
import type { MediaSample, TrackSegment } from '../../media/media-sample.js';
import type { DamageReport } from '../damage-report.js';
import { copyArguments } from './copy-arguments.js';
import type { FfmpegInput } from './ffmpeg-input.js';
import { TimelineMender } from './timeline-mender.js';

/** NUT has no negative times. */
const SHIFT_SECONDS = 10_000;
/** How long ffmpeg holds one track back while it waits for another. */
const MAX_INTERLEAVE_US = 1_000_000;
/** ffmpeg starts times at 0, and mends wraps and jumps back. It would take a pause in one track for a jump ahead. */
const LEAVE_JUMPS_AHEAD = ['-dts_delta_threshold', '1000000'];
const CONTAINERS_WHOSE_CLOCK_LEAPS = ['hls', 'mpeg', 'mpegts'];
/** The segments of a playlist need not count their packets on from each other, which ffmpeg calls corruption. */
const DAMAGE_REPORT = { playlist: /failed to open segment/i, file: /packet corrupt|corrupt input packet/i };

export interface DemuxedTrack {
  readonly trackIndex: number;
  readonly streamIndex: number;
  readonly segment: TrackSegment;
}

/** NUT stores one time for each packet, and refuses one that is missing. */
function timeFilter(format: MediaFormat, order: number): string[] {
  if (format.kind !== 'video') return [];
  return [`-bsf:${order}`, `setts=pts=${format.hasDecodeTimes ? 'DTS' : String.raw`max(PTS\,DTS)`}:dts=DTS`];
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
    container: string,
    report: DamageReport,
  ) {
    // -itsoffset undoes the shift that -ss makes.
    const seekArgs = fromSeconds > 0 ? ['-ss', String(fromSeconds), '-itsoffset', String(fromSeconds)] : [];
    const inputArgs = [...LEAVE_JUMPS_AHEAD, '-fflags', '+genpts', ...seekArgs];
    const outputArgs = [
      ...copyArguments(tracks.map(({ streamIndex }) => streamIndex)),
      ...tracks.flatMap(({ segment }, order) => timeFilter(segment.format, order)),
      ...['-copyinkf', '-output_ts_offset', String(SHIFT_SECONDS), '-max_interleave_delta', String(MAX_INTERLEAVE_US)],
      ...['-flush_packets', '1', '-f', 'nut', '-write_index', '0', 'pipe:1'],
    ];
    const damageReport = DAMAGE_REPORT[input.isPlaylist ? 'playlist' : 'file'];
    this.process = input.start(inputArgs, outputArgs, {
      onLog: ({ text }) => {
        if (this.hasGivenSample && damageReport.test(text)) report.damaged();
      },
    });
    const mender = new TimelineMender(fromSeconds * US_PER_SECOND, CONTAINERS_WHOSE_CLOCK_LEAPS.includes(container));
    this.chunks = this.process.stdout[Symbol.asyncIterator]() as AsyncIterator<Buffer>;
    this.reader = new NutReader(({ stream, timeUs: wireUs, isSync, parts }) => {
      const { trackIndex, segment } = tracks[stream.index]!;
      const storedUs = wireUs - SHIFT_SECONDS * US_PER_SECOND;
      const timeUs = mender.mend(trackIndex, segment.format.kind, storedUs);
      this.samples.push({ kind: 'sample', trackIndex, segment, data: Buffer.concat(parts), timeUs, isSync });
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
