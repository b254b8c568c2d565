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
  readonly hwaccels: readonly string[];
}

/** Asks a binary what it can do. This takes about 200 ms. The only module that uses fluent-ffmpeg. */
export async function queryCapabilities(path: string): Promise<FfmpegCapabilities> {
  const { stdout, stderr } = await promisify(execFile)(path, ['-hwaccels'], { timeout: QUERY_TIMEOUT_MS }).catch(
    () => ({
      stdout: '',
      stderr: '',
    }),
  );
  const version = /^ffmpeg version n?(\d+(?:\.\d+)+|\S+)/m.exec(stderr)?.[1];
  if (version === undefined) throw new MediaError('unavailable', `${path} does not run as ffmpeg`);
  fluentFfmpeg.setFfmpegPath(path);
  const codecs = await promisify(fluentFfmpeg.getAvailableCodecs)();
  return {
    version,
    decodes: Object.keys(codecs).filter((name) => codecs[name]?.canDecode),
    hwaccels: stdout.split(/\r?\n/).filter((line) => /^\w+$/.test(line)),
  };
}
