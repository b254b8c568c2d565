import { availableParallelism } from 'node:os';
import type { Accelerator } from '../../src/ffmpeg/accelerators.js';
import { US_PER_SECOND } from '../../src/foundation/time.js';
import { MAX_PICTURE_SIDE } from '../../src/media/media-sample.js';
import type { FrameRequest } from '../../src/media/surface.js';
import { decoderArguments, type PacketSource } from './decoder-arguments.js';
import { PictureLog } from './picture-log.js';

const MAX_THREADS = 16;
/** Scaling to fewer pixels than this takes less than sharing it out among threads. */
const THREADED_SCALING_PIXELS = 100_000;
/** yadif halves the time base, which is put back. It passes a progressive frame through. */
const DEINTERLACE = ['yadif=deint=interlaced', `settb=1/${US_PER_SECOND}`];

export interface VideoDecoding {
  readonly accelerator: Accelerator | undefined;
  /** ffmpeg then decodes the first picture twice, to learn what the packets and their times leave open. */
  readonly needsStudy: boolean;
}

/** All but the filters. Nothing here depends on the picture's size, so one process can be started for many a file. */
export function videoArguments(source: PacketSource, { accelerator, needsStudy }: VideoDecoding): string[] {
  const input = [
    ...(accelerator ? ['-hwaccel', accelerator.name] : []),
    // ffmpeg's own choice of one more than the cores holds each picture back by one more.
    ...['-threads', String(Math.min(availableParallelism(), MAX_THREADS))],
    ...(needsStudy ? [] : ['-nofind_stream_info']),
    ...['-noautorotate', '-max_pixels', String(MAX_PICTURE_SIDE ** 2)],
  ];
  // More encoder threads would only hold frames back.
  const output = ['-noautoscale', '-enc_time_base', `1:${US_PER_SECOND}`, '-c:v', 'rawvideo', '-threads', '1'];
  return decoderArguments(source, input, output);
}

/** The filter chain that gives a Surface what it asks for. */
export function videoFilters({ size, pixelFormats, isUnseen }: FrameRequest, deinterlaces: boolean): string {
  const filters = deinterlaces ? [...DEINTERLACE] : [];
  if (size) {
    const threads = size.width * size.height < THREADED_SCALING_PIXELS ? ':threads=1' : '';
    filters.push(
      `scale=${Math.round(size.width)}:${Math.round(size.height)}:flags=${isUnseen ? 'neighbor' : 'area'}${threads}`,
    );
  }
  if (pixelFormats) filters.push(`format=${pixelFormats.filter((name) => /^\w+$/.test(name)).join('|')}`);
  return PictureLog.filterChain(filters);
}
