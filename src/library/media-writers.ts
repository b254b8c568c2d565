import type { MediaWriter as Writer } from '../container/media-writer.js';
import { MediaError } from '../foundation/errors.js';
import type { MediaFormat } from '../media/media-format.js';
import { CallQueue } from './call-queue.js';
import { outputAt, type OutputOptions } from './output-path.js';
import { sampleTimer } from './sample-timer.js';

/** One compressed access unit. An extractor's MediaSample is one. */
export interface WriterSample {
  /** Copied at once, so a codec's buffer can be given back without waiting. */
  readonly data: Uint8Array;
  /** When it is presented. Sound before 0 is encoder delay, and is marked as such. */
  readonly timeUs: number;
  /** Decoding can start here. */
  readonly isSync: boolean;
}

export interface WrittenFile {
  readonly path: string;
  readonly durationUs: number;
  readonly sizeBytes: number;
}

/** A file that is playable at every moment: a crash costs no more than its last half second. */
export interface MediaWriter {
  /**
   * `trackIndex` counts in the formats that it was created with. Each track comes in decoding order, and the tracks
   * close together in time. Calls take effect in their order; await them to keep memory flat.
   */
  writeSample(trackIndex: number, sample: WriterSample): Promise<void>;
  /**
   * Adds the index and closes the file. Sound from `endUs` on is marked as encoder padding.
   * If a write has failed it rejects, having kept all that reached the disk.
   */
  finish(endUs?: number): Promise<WrittenFile>;
}

export interface MediaWriterFactory {
  /** `formats` are those of an extractor's tracks, or what encoders announce. */
  create(path: string, formats: readonly MediaFormat[], options?: OutputOptions): Promise<MediaWriter>;
}

/** Writes .mp4, .m4a and .3gp. */
export const MPEG4Writer: MediaWriterFactory = factoryFor('.mp4');
/** Writes .webm and .mkv. */
export const WebmWriter: MediaWriterFactory = factoryFor('.webm');
export const WavWriter: MediaWriterFactory = factoryFor('.wav');
export const FlacWriter: MediaWriterFactory = factoryFor('.flac');

function factoryFor(family: string): MediaWriterFactory {
  const create: MediaWriterFactory['create'] = async (path, formats, options = {}) => {
    const { output, types } = outputAt(path, options, family);
    // Before the file is touched, since one that is to be replaced would be emptied.
    if (formats.length === 0) throw new MediaError('invalid-operation', `${path} needs a track`);
    const misfit = formats.find(({ mime }) => !types.includes(mime));
    if (misfit) throw new MediaError('unsupported', `${path} cannot hold ${misfit.mime}, only ${types.join(', ')}`);
    try {
      const { writer } = await output.next(formats.map((format) => ({ format })));
      return timedWriter(path, formats, writer);
    } finally {
      await output.release();
    }
  };
  return Object.freeze({ create });
}

function timedWriter(path: string, formats: readonly MediaFormat[], writer: Writer): MediaWriter {
  const calls = new CallQueue();
  const timers = formats.map(sampleTimer);
  return {
    async writeSample(trackIndex, { data, timeUs, isSync }) {
      const timer = timers[trackIndex];
      if (!timer) throw new MediaError('invalid-operation', `${path} has no track ${trackIndex}`);
      if (!Number.isFinite(timeUs)) throw new MediaError('invalid-operation', `a sample's time cannot be ${timeUs}`);
      // An encoder's last buffer may hold nothing but its flag.
      if (data.length === 0) return;
      const sample = { data: new Uint8Array(data), timeUs, isSync, ...timer(data, timeUs) };
      await calls.run(() => writer.writeSample(trackIndex, sample));
    },
    async finish(endUs) {
      const { durationUs, sizeBytes, failure } = await calls.run(() => writer.finish(endUs));
      if (failure) throw failure;
      return { path, durationUs, sizeBytes };
    },
  };
}
