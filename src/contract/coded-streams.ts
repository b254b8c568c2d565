import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openExtractor } from '../container/open-extractor.js';
import { describeInput } from '../datasource/input-name.js';
import { openDataSource } from '../datasource/open-data-source.js';
import { findFfmpeg } from '../ffmpeg/find-ffmpeg.js';
import { runFfmpeg } from '../ffmpeg/run-ffmpeg.js';
import { withContext } from '../foundation/errors.js';
import type { MediaSample } from '../media/media-sample.js';
import { Mime } from '../media/mime.js';
import { BufferFlag } from '../omx/omx-component.js';
import type { TestStream } from './test-stream.js';

/** Of a longer sample, only the beginning is used. */
const MAX_PACKETS = 60;
const PICTURE = '-f lavfi -i testsrc2=s=176x144:r=25:d=1 -g 12';
const SOUND = '-f lavfi -i aevalsrc=0.3*sin(2*PI*(200+400*t)*t)|0.2*sin(2*PI*700*t):s=48000:d=1';
const SPEECH = `${SOUND} -ar 8000 -ac 1`;

/** How ffmpeg makes a second of each type. */
const RECIPES: ReadonlyMap<string, string> = new Map([
  [Mime.AAC, `${SOUND} -c:a aac -aac_pns 0 -f mp4`],
  [Mime.AC3, `${SOUND} -c:a ac3 -f matroska`],
  [Mime.ADPCM_IMA, `${SPEECH} -c:a adpcm_ima_wav -f wav`],
  [Mime.ADPCM_MS, `${SPEECH} -c:a adpcm_ms -f wav`],
  [Mime.ALAC, `${SOUND} -c:a alac -f mp4`],
  [Mime.AMR_NB, `${SPEECH} -f amr`],
  [Mime.AMR_WB, `${SOUND} -ar 16000 -ac 1 -c:a libvo_amrwbenc -f amr`],
  [Mime.DTS, `${SOUND} -c:a dca -strict experimental -f matroska`],
  [Mime.EAC3, `${SOUND} -c:a eac3 -f matroska`],
  [Mime.FLAC, `${SOUND} -f flac`],
  [Mime.G711_ALAW, `${SPEECH} -c:a pcm_alaw -f wav`],
  [Mime.G711_MLAW, `${SPEECH} -c:a pcm_mulaw -f wav`],
  [Mime.GSM, `${SPEECH} -c:a gsm_ms -f wav`],
  [Mime.MP2, `${SOUND} -f mp2`],
  [Mime.MP3, `${SOUND} -f mp3`],
  [Mime.OPUS, `${SOUND} -c:a libopus -f ogg`],
  [Mime.PCM, `${SOUND} -f wav`],
  [Mime.VORBIS, `${SOUND} -c:a libvorbis -f ogg`],
  [Mime.AUDIO_OTHER, `${SOUND} -c:a wavpack -f wv`],
  [Mime.AV1, `${PICTURE} -c:v libaom-av1 -cpu-used 8 -usage realtime -f mp4`],
  [Mime.H263, `${PICTURE} -c:v h263 -f 3gp`],
  [Mime.H264, `${PICTURE} -c:v libx264 -bf 2 -f mp4`],
  [Mime.HEVC, `${PICTURE} -c:v libx265 -preset ultrafast -f mp4`],
  [Mime.MJPEG, `${PICTURE} -c:v mjpeg -f mov`],
  [Mime.MPEG2, `${PICTURE} -c:v mpeg2video -bf 2 -f matroska`],
  [Mime.MPEG4, `${PICTURE} -c:v mpeg4 -bf 2 -f mp4`],
  [Mime.PRORES, `${PICTURE} -c:v prores -f mov`],
  [Mime.THEORA, `${PICTURE} -c:v libtheora -f matroska`],
  [Mime.VP8, `${PICTURE} -c:v libvpx -deadline realtime -f webm`],
  [Mime.VP9, `${PICTURE} -c:v libvpx-vp9 -deadline realtime -f webm`],
  [Mime.VIDEO_OTHER, `${PICTURE} -c:v ffv1 -f matroska`],
]);

/** A decoder's input: from the first sample with a track of the type, or else made by ffmpeg. Undefined if neither. */
export async function codedStream(type: string, samples: readonly string[]): Promise<TestStream | undefined> {
  for (const sample of samples) {
    const stream = await readStream(sample, type).catch((thrown: unknown) => {
      throw withContext(describeInput(sample), thrown);
    });
    if (stream) return stream;
  }
  return makeStream(type);
}

async function makeStream(type: string): Promise<TestStream | undefined> {
  const recipe = RECIPES.get(type);
  const ffmpeg = await findFfmpeg().catch(() => undefined);
  if (recipe === undefined || !ffmpeg) return undefined;
  const folder = await mkdtemp(join(tmpdir(), 'acodec-'));
  try {
    const path = join(folder, 'sample');
    const { failure } = await runFfmpeg(ffmpeg, [...recipe.split(' '), `file:${path}`]);
    return failure === undefined ? await readStream(path, type) : undefined;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function readStream(input: string, type: string): Promise<TestStream | undefined> {
  const source = await openDataSource(input);
  const samples: MediaSample[] = [];
  try {
    const extractor = await openExtractor(source, { warn: () => undefined });
    try {
      const index = extractor.tracks.findIndex(
        ({ format }) => 'mime' in format && format.mime.toLowerCase() === type.toLowerCase(),
      );
      if (index < 0) return undefined;
      extractor.selectTracks([index]);
      while (samples.length < MAX_PACKETS) {
        const sample = await extractor.read();
        if (sample?.kind !== 'sample' || sample.segment !== (samples[0] ?? sample).segment) break;
        samples.push(sample);
      }
    } finally {
      await extractor.close?.();
    }
  } finally {
    await source.close();
  }
  const packets = samples.map(({ data, timeUs, isSync }) => ({
    data,
    timeUs,
    flags: isSync ? BufferFlag.SYNC_FRAME : 0,
  }));
  return samples[0] && { direction: 'decoder', format: samples[0].segment.format, packets };
}
