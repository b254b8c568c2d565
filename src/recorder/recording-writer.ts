import type { EncodedSample, MediaWriter } from '../container/media-writer.js';
import { cannotWrite, MediaError, toMediaError } from '../foundation/errors.js';
import { US_PER_SECOND } from '../foundation/time.js';
import type { MediaFormat, TrackKind } from '../media/media-format.js';
import { Mime } from '../media/mime.js';
import { Interleaver, type TrackSample } from './interleaver.js';
import type { RecordingLimits, RecordingOutput, SavedFile } from './recording-plan.js';
import { SAMPLE_OVERHEAD_BYTES, SplitRule } from './split-rule.js';

/** How far a track runs ahead of a late one before it is written regardless. A crash loses what waits. */
const PATIENCE_US = { usual: 200_000, nearSplit: 20 * US_PER_SECOND };
const MAX_WAITING_BYTES = 256 * 1024 * 1024;
/** For the headers of one more file, and its pre-roll. */
const FILE_OVERHEAD_BYTES = 16 * 1024;
const APPROACHING_SHARE = 0.9;
/** The earlier sound that a decoder needs in order to be right from the start of a file. */
const PRE_ROLL_US = 80_000;
const NEEDS_NO_PRE_ROLL: readonly string[] = [Mime.PCM, Mime.FLAC];
const SOUND_HISTORY_US = 2 * US_PER_SECOND;

export interface FileListener {
  /** Once, when the files together near the limit on size. */
  onSizeApproaching(): void;
  /** Every file has been finished, and is reported, before the next begins. */
  onFileStarted(path: string): void;
  onFileSaved(file: SavedFile): void;
}

export interface WriterListener extends FileListener {
  /** Where the recording ends; Infinity while that is not known. */
  endTimeUs(): number;
}

interface OpenFile {
  readonly path: string;
  readonly writer: MediaWriter;
  readonly formats: readonly MediaFormat[];
  /** Its time 0 in the recording. */
  readonly startUs: number;
}

export type WriterOutcome = 'complete' | 'maxSize' | MediaError;

/** Takes the tracks to a MediaWriter, interleaved, and keeps to the limits on size. However it ends, the file is finished. */
export class RecordingWriter {
  private readonly tracks: Interleaver;
  private readonly splitRule: SplitRule;
  private file: OpenFile | undefined;
  private savedBytes = 0;
  private writtenUs = 0;
  private readonly recentSound: EncodedSample[] = [];
  private hasWarnedOfSize = false;
  private wake: (() => void) | undefined;

  constructor(
    private readonly kinds: readonly TrackKind[],
    private readonly output: RecordingOutput,
    private readonly limits: RecordingLimits,
    private readonly listener: WriterListener,
  ) {
    this.tracks = new Interleaver(kinds);
    this.splitRule = new SplitRule(limits);
  }

  /** Of all files so far. */
  get sizeBytes(): number {
    return this.savedBytes + (this.file?.writer.sizeBytes ?? 0);
  }

  setFormat(format: MediaFormat): void {
    this.tracks.setFormat(format);
  }

  add(kind: TrackKind, sample: EncodedSample): void {
    this.tracks.add(kind, sample);
    this.wake?.();
  }

  endTrack(kind: TrackKind): void {
    this.tracks.end(kind);
    this.wake?.();
  }

  /** Writes until every track has ended, a limit is reached or a write fails. Never rejects. */
  async run(): Promise<WriterOutcome> {
    const outcome = await this.writeAll().catch(toMediaError);
    try {
      await this.finishFile(outcome === 'complete' ? this.listener.endTimeUs() : undefined);
      return outcome;
    } catch (error) {
      return outcome instanceof MediaError ? outcome : toMediaError(error);
    }
  }

  private async writeAll(): Promise<WriterOutcome> {
    const { maxSizeBytes = Infinity } = this.limits;
    while (!this.tracks.isDrained) {
      if (this.tracks.waitingBytes > MAX_WAITING_BYTES) throw new MediaError('io', 'the disk cannot keep up');
      const next = this.tracks.take(this.patienceUs);
      if (!next) {
        await new Promise<void>((resolve) => (this.wake = resolve));
        continue;
      }
      const fits = (overheadBytes: number): boolean =>
        this.sizeBytes + next.sample.data.length + overheadBytes <= maxSizeBytes;
      if (!this.file) {
        await this.startFile(0);
      } else if (this.startsNextFile(this.file, next)) {
        if (!fits(FILE_OVERHEAD_BYTES)) return 'maxSize';
        await this.startFile(next.sample.timeUs);
      }
      if (!fits(SAMPLE_OVERHEAD_BYTES)) return 'maxSize';
      await this.write(next);
      this.remember(next);
      if (!this.hasWarnedOfSize && this.sizeBytes >= maxSizeBytes * APPROACHING_SHARE) {
        this.hasWarnedOfSize = true;
        this.listener.onSizeApproaching();
      }
    }
    return 'complete';
  }

  /** A file cannot begin before every track has told its format. */
  private get patienceUs(): number {
    if (!this.file) return Infinity;
    const isNear = this.splitRule.isNear(this.writtenUs - this.file.startUs, this.file.writer.sizeBytes);
    return PATIENCE_US[isNear ? 'nearSplit' : 'usual'];
  }

  private startsNextFile({ startUs, writer }: OpenFile, { kind, sample }: TrackSample): boolean {
    const canBegin = sample.isSync && kind === (this.kinds.includes('video') ? 'video' : 'audio');
    if (!canBegin || sample.timeUs >= this.listener.endTimeUs()) return false;
    return this.splitRule.isDue(sample, sample.timeUs - startUs, writer.sizeBytes);
  }

  private async startFile(startUs: number): Promise<void> {
    await this.finishFile(startUs);
    const { formats } = this.tracks;
    const { path, writer } = await this.output.next(formats.map((format) => ({ format })));
    this.file = { path, writer, formats, startUs };
    this.listener.onFileStarted(path);
    const fromUs = startUs - (formats.some(({ mime }) => NEEDS_NO_PRE_ROLL.includes(mime)) ? 0 : PRE_ROLL_US);
    // A packet's end is rounded, so one that ends just at the cut may seem to pass it by a microsecond.
    const reachesIn = ({ timeUs, durationUs }: EncodedSample): boolean => timeUs + durationUs - 1 > fromUs;
    for (const sample of this.recentSound.filter(reachesIn)) await this.write({ kind: 'audio', sample });
  }

  private async write({ kind, sample }: TrackSample): Promise<void> {
    const { path, writer, formats, startUs } = this.file!;
    const trackIndex = formats.findIndex((format) => format.kind === kind);
    // The last picture of a slow source would else last beyond the end.
    const restUs = kind === 'video' ? Math.max(1, this.listener.endTimeUs() - sample.timeUs) : Infinity;
    const durationUs = Math.min(sample.durationUs, restUs);
    const timed = {
      ...sample,
      timeUs: sample.timeUs - startUs,
      decodeTimeUs: sample.decodeTimeUs - startUs,
      durationUs,
    };
    await writer.writeSample(trackIndex, timed).catch((error: unknown) => Promise.reject(cannotWrite(path, error)));
  }

  private remember({ kind, sample }: TrackSample): void {
    this.writtenUs = Math.max(this.writtenUs, sample.timeUs);
    if (kind !== 'audio') return;
    this.recentSound.push(sample);
    while (this.recentSound[0]!.timeUs < sample.timeUs - SOUND_HISTORY_US) this.recentSound.shift();
  }

  private async finishFile(endUs: number | undefined): Promise<void> {
    if (!this.file) return;
    const { path, writer, startUs } = this.file;
    try {
      const { failure, ...finished } = await writer.finish(endUs === undefined ? undefined : endUs - startUs);
      this.savedBytes += finished.sizeBytes;
      this.file = undefined;
      if (finished.durationUs > 0) this.listener.onFileSaved({ path, ...finished });
      else await this.output.discard(path);
      if (failure) throw failure;
    } catch (error) {
      this.file = undefined;
      throw cannotWrite(path, error);
    }
  }
}
