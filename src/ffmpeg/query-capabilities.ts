import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import fluentFfmpeg from 'fluent-ffmpeg';
import { MediaError } from '../foundation/errors.js';

const QUERY_TIMEOUT_MS = 20_000;

export interface FfmpegCapabilities {
  /** As ffmpeg prints it: `6.1.1`, or a snapshot's name. */
  readonly version: string;
  /** Names of the codecs that it can decode. */
  readonly decodes: readonly string[];
  /** Names of the containers that it can read; some are lists, such as `matroska,webm`. */
  readonly demuxers: readonly string[];
  readonly hwaccels: readonly string[];
}

/** Asks a binary what it can do. This takes about 200 ms. The only module that uses fluent-ffmpeg. */
export async function queryCapabilities(path: string): Promise<FfmpegCapabilities> {
  const ask = (flag: string): Promise<{ stdout: string; stderr: string }> =>
    promisify(execFile)(path, [flag], { timeout: QUERY_TIMEOUT_MS }).catch(() => ({ stdout: '', stderr: '' }));
  const [{ stdout, stderr }, demuxers] = await Promise.all([ask('-hwaccels'), ask('-demuxers')]);
  const version = /^ffmpeg version n?(\d+(?:\.\d+)+|\S+)/m.exec(stderr)?.[1];
  if (version === undefined) throw new MediaError('unavailable', `${path} does not run as ffmpeg`);
  fluentFfmpeg.setFfmpegPath(path);
  const codecs = await promisify(fluentFfmpeg.getAvailableCodecs)();
  return {
    version,
    // fluent-ffmpeg loses the flag of a codec that shares its name with one of several encoders, as prores does.
    decodes: Object.keys(codecs).filter((name) => codecs[name]?.canDecode !== false),
    // From ffmpeg 7 on, a `d` before the name marks a device, and such a row is passed over.
    demuxers: demuxers.stdout.match(/(?<=^ D {2,3})\w[\w,]+/gm) ?? [],
    hwaccels: stdout.split(/\r?\n/).filter((line) => /^\w+$/.test(line)),
  };
}
