import { findFfmpeg } from '../../ffmpeg/find-ffmpeg.js';
import { US_PER_SECOND } from '../../foundation/time.js';
import type { MediaSample } from '../../media/media-sample.js';
import type { SubtitleSample } from '../../media/timed-text.js';
import { DamageReport } from '../damage-report.js';
import type { ExtractorContext, MediaExtractor, MediaMetadata, MediaTrack, SyncSeekMode } from '../media-extractor.js';
import { ConvertedSubtitles } from './converted-subtitles.js';
import { DemuxRun, type DemuxedTrack } from './demux-run.js';
import { describeContents, type InputDescription } from './describe-input.js';
import { FfmpegInput } from './ffmpeg-input.js';
import { findLanding } from './landing.js';

/** A seek first reads from this long before its target, and then from ever further back. */
const FIRST_LEAD_SECONDS = 3;
const LEAD_GROWTH = 4;
/** In these, ffmpeg moves time 0 to the first of the streams that it is asked for, so it is asked for all on one clock. */
const CONTAINERS_TIMED_BY_SELECTION = ['mpeg', 'mpegts'];

/** Has ffmpeg split a source into packets. Undefined if ffmpeg does not know it either. */
export async function openFallback(
  context: ExtractorContext,
  signal?: AbortSignal,
): Promise<MediaExtractor | undefined> {
  const input = await FfmpegInput.open(await findFfmpeg(), context.reader);
  let description: InputDescription | undefined;
  try {
    description = await describeContents(input, signal);
    return description && new FallbackExtractor(input, description, new DamageReport(context.warn));
  } finally {
    if (!description) input.close();
  }
}

class FallbackExtractor implements MediaExtractor {
  readonly container: string;
  readonly demuxer = 'ffmpeg';
  readonly tracks: readonly MediaTrack[];
  readonly startUs = 0;
  readonly durationUs: number | undefined;
  readonly seekable: boolean;
  private readonly copyable: readonly DemuxedTrack[];
  private selected: readonly number[] = [];
  private run: DemuxRun | undefined;
  /** Read during a seek, last first. */
  private held: MediaSample[] = [];
  /** By track index. */
  private readonly subtitles = new Map<number, ConvertedSubtitles>();
  private closed = false;

  constructor(
    private readonly input: FfmpegInput,
    private readonly description: InputDescription,
    private readonly report: DamageReport,
  ) {
    ({ container: this.container, tracks: this.tracks, durationUs: this.durationUs } = description);
    const isLive = this.container === 'hls' && this.durationUs === undefined;
    this.seekable = input.canSeek && !isLive;
    this.copyable = description.tracks.flatMap(({ format, streamIndex }, trackIndex) =>
      streamIndex !== undefined && 'mime' in format
        ? [{ trackIndex, streamIndex, segment: { format, startUs: -Infinity, endUs: Infinity } }]
        : [],
    );
  }

  readMetadata(): Promise<MediaMetadata> {
    return Promise.resolve(this.description.metadata);
  }

  selectTracks(trackIndexes: readonly number[]): void {
    this.selected = trackIndexes;
  }

  async read(): Promise<MediaSample | undefined> {
    if (!this.run) this.startRun(0);
    return this.held.pop() ?? this.readSelected();
  }

  async readSubtitles(trackIndex: number, fromUs: number, toUs: number): Promise<SubtitleSample[]> {
    if (!this.closed && !this.subtitles.has(trackIndex)) {
      this.subtitles.set(
        trackIndex,
        new ConvertedSubtitles(this.input, this.description.tracks[trackIndex]!.streamIndex!),
      );
    }
    return (await this.subtitles.get(trackIndex)?.between(fromUs, toUs)) ?? [];
  }

  async seekTo(timeUs: number, mode: SyncSeekMode): Promise<number> {
    const hasVideo = this.selected.some((index) => this.tracks[index]?.format.kind === 'video');
    const canJump = this.description.hasTimes && this.input.canJump;
    const reachSeconds = Math.floor(Math.min(timeUs, this.durationUs ?? Infinity) / US_PER_SECOND);
    for (let leadSeconds = FIRST_LEAD_SECONDS; ; leadSeconds *= LEAD_GROWTH) {
      const fromSeconds = canJump ? Math.max(0, reachSeconds - leadSeconds) : 0;
      const fromUs = fromSeconds * US_PER_SECOND;
      await this.run?.kill();
      this.startRun(fromSeconds);
      const landing = await findLanding(() => this.readSelected(), { timeUs, mode, hasVideo, fromUs });
      this.held = landing.samples.reverse();
      if (landing.isComplete || fromUs === 0) return landing.timeUs;
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([this.run?.kill(), ...[...this.subtitles.values()].map((stream) => stream.close())]);
    this.input.close();
  }

  private startRun(fromSeconds: number): void {
    const takesAll = CONTAINERS_TIMED_BY_SELECTION.includes(this.container) && this.description.programmeCount < 2;
    const tracks = this.copyable.filter(({ trackIndex }) => takesAll || this.selected.includes(trackIndex));
    this.run =
      tracks.length > 0 && !this.closed
        ? new DemuxRun(this.input, tracks, fromSeconds, this.container, this.report)
        : undefined;
  }

  private async readSelected(): Promise<MediaSample | undefined> {
    for (;;) {
      const sample = await this.run?.read();
      if (!sample || this.selected.includes(sample.trackIndex)) return sample;
    }
  }
}
