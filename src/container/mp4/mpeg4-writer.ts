import { latin1Bytes, totalBytes, type ByteParts } from '../../foundation/byte-parts.js';
import { MediaError } from '../../foundation/errors.js';
import type { MediaFormat } from '../../media/media-format.js';
import { BatchingWriter, type BatchLayout, type TrackBatch } from '../batching-writer.js';
import type { MediaWriter } from '../media-writer.js';
import type { RecordingFile } from '../recording-file.js';
import { TrackSlots } from '../track-slots.js';
import { box, freeBox, mdatHeader } from './box-builder.js';
import { Box, BOX_HEADER_BYTES, LARGE_BOX_HEADER_BYTES, MAX_INDEX_BYTES } from './boxes.js';
import { fragmentedFileType, indexedFileType } from './file-type.js';
import { buildFragment, FragmentBytes } from './fragment-builder.js';
import { buildIndexedMovie, MIN_MOVIE_TIMESCALE } from './indexed-movie.js';
import { buildEmptyTrack, buildMovieExtends, buildMovieHeader, needsPreRoll } from './movie-builder.js';
import { TableBytes } from './table-builder.js';
import { VIDEO_TIMESCALE, WrittenTrack } from './written-track.js';

const TYPE_OFFSET = 4;
/** More than a trak grows by, rows apart, when it gets its tables. */
const TABLE_HEADERS_BYTES = 160;

export async function createMpeg4Writer(
  file: RecordingFile,
  formats: readonly MediaFormat[],
  extension: string,
): Promise<MediaWriter> {
  const layout = new MPEG4Writer(file, formats, extension);
  await layout.writeHeader();
  return new BatchingWriter(file, formats, layout);
}

/**
 * The hybrid layout, in which each step is first written where no reader looks and then revealed by a few bytes:
 *
 *     while recording   ftyp  free  moov(empty)  moof mdat  moof mdat ...
 *     finished          ftyp  mdat(all of the above)                        moov
 */
class MPEG4Writer implements BatchLayout {
  /** A multiple of the sample rate, so that edits cut sound to the frame. */
  private readonly timescale: number;
  private readonly mvhd: ByteParts;
  private readonly slots: TrackSlots;
  /** By track index, once begun. */
  private readonly tracks = new Map<number, { readonly track: WrittenTrack; readonly trak: Box }>();
  private headerBytes = 0;
  private fragmentCount = 0;

  constructor(
    private readonly file: RecordingFile,
    private readonly formats: readonly MediaFormat[],
    private readonly extension: string,
  ) {
    const rate = formats.find((format) => format.kind === 'audio')?.sampleRate ?? VIDEO_TIMESCALE;
    this.timescale = rate * Math.ceil(MIN_MOVIE_TIMESCALE / rate);
    this.mvhd = buildMovieHeader(this.timescale, formats.length);
    this.slots = new TrackSlots(file, formats, freeBox);
  }

  async writeHeader(): Promise<void> {
    const start = [...fragmentedFileType(this.formats), ...freeBox(LARGE_BOX_HEADER_BYTES)];
    const slots = this.slots.reserve(totalBytes(start) + BOX_HEADER_BYTES + totalBytes(this.mvhd));
    await this.file.append([...start, ...box('moov', this.mvhd, slots, buildMovieExtends(this.formats.length))]);
    this.headerBytes = this.file.sizeBytes;
  }

  overheadBytes(waitingSamples: number): number {
    const trackBytes = FragmentBytes.TRACK + TableBytes.CHUNK + TABLE_HEADERS_BYTES;
    const fixedBytes = this.headerBytes + FragmentBytes.FIXED + this.formats.length * trackBytes;
    const waitingBytes = waitingSamples * (FragmentBytes.SAMPLE + TableBytes.SAMPLE);
    return [...this.tracks.values()].reduce(
      (sum, { track }) => sum + track.tables.sizeBytes,
      fixedBytes + waitingBytes,
    );
  }

  async writeBatch(batch: readonly TrackBatch[]): Promise<void> {
    if (this.overheadBytes(batch.reduce((sum, { samples }) => sum + samples.length, 0)) > MAX_INDEX_BYTES) {
      throw new MediaError('limit', `its index has reached ${MAX_INDEX_BYTES / 2 ** 20} MiB; split the recording`);
    }
    const runs = [];
    for (const part of batch) {
      const track = this.tracks.get(part.trackIndex)?.track ?? (await this.beginTrack(part));
      const trackId = part.trackIndex + 1;
      runs.push({ part, track, trackId, hasRollGroup: needsPreRoll(part.format), samples: track.time(part) });
    }
    const start = this.file.sizeBytes;
    // Until its data is all there the moof is a free box, so a fragment that is cut short is no fragment.
    const moof = buildFragment(++this.fragmentCount, runs);
    moof.set(latin1Bytes('free'), TYPE_OFFSET);
    const data = batch.flatMap(({ samples }) => samples.flatMap(({ parts }) => parts));
    await this.file.append([moof, ...box('mdat', data)], () =>
      this.file.write(start + TYPE_OFFSET, [latin1Bytes('moof')]),
    );
    let position = start + moof.length + BOX_HEADER_BYTES;
    for (const { part, track, samples } of runs) position = track.index(part, samples, position);
  }

  durationUs(endUs: number): number {
    return Math.max(0, ...[...this.tracks.values()].map(({ track }) => track.endUs(endUs)));
  }

  async writeIndex(endUs: number): Promise<void> {
    const tracks = this.formats.flatMap((_, index) => {
      const begun = this.tracks.get(index);
      const presentation = begun?.track.presentation(endUs);
      return begun && presentation ? [{ trak: begun.trak, tables: begun.track.tables, presentation }] : [];
    });
    const moov = buildIndexedMovie(new Box('moov', Buffer.concat(this.mvhd)), tracks);
    const ftyp = indexedFileType(this.formats, this.extension);
    const mdat = mdatHeader(this.file.sizeBytes + BOX_HEADER_BYTES - totalBytes(ftyp));
    // The index hides in a free box, whose header the new mdat swallows: one write to one sector changes the layout.
    await this.file.append(box('free', moov), async () => {
      await this.file.sync();
      await this.file.write(0, [Buffer.concat([...ftyp, ...mdat])]);
    });
  }

  private async beginTrack({ trackIndex, format, config, samples }: TrackBatch): Promise<WrittenTrack> {
    const track = new WrittenTrack(format, samples[0]!);
    const { timescale, openPresentation: presentation } = track;
    const firstSample = samples[0]!.parts[0]!;
    const trak = buildEmptyTrack(
      { id: trackIndex + 1, format, config, firstSample, timescale, presentation },
      this.timescale,
    );
    await this.slots.fill(trackIndex, trak);
    this.tracks.set(trackIndex, { track, trak: new Box('trak', Buffer.concat(trak).subarray(BOX_HEADER_BYTES)) });
    return track;
  }
}
