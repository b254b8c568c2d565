import { FfmpegProcess } from './ffmpeg-process.js';
import type { Ffmpeg } from './find-ffmpeg.js';

/** A device driver can hang. */
const TIMEOUT_MS = 20_000;

export interface FfmpegAnswer {
  readonly output: string;
  /** The text of each log line. */
  readonly log: readonly string[];
  readonly failure: string | undefined;
}

/** Runs ffmpeg for a short answer, such as a listing. Never rejects. */
export async function runFfmpeg(ffmpeg: Ffmpeg, args: readonly string[], input?: Uint8Array): Promise<FfmpegAnswer> {
  const log: string[] = [];
  let output = '';
  const process = new FfmpegProcess(ffmpeg, args, { onLog: ({ text }) => log.push(text) });
  process.stdout.setEncoding('utf8').on('data', (text: string) => (output += text));
  process.stdin.end(input);
  const timer = setTimeout(() => void process.kill(), TIMEOUT_MS);
  const failure = await process.ended;
  clearTimeout(timer);
  return { output, log, failure };
}
