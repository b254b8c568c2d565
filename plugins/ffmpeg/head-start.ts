// An ffmpeg that loads while the player does. Its command line is a guess; only its filters can be told to it later.
import { isAtLeast, findFfmpeg } from '../../src/ffmpeg/find-ffmpeg.js';
import { FFMPEG_CODECS } from './codec-table.js';
import { DecoderRun } from './decoder-run.js';
import { probedAccelerator } from './hardware.js';
import { PictureLog } from './picture-log.js';
import { videoArguments } from './video-arguments.js';

/** Nothing has asked for it by then where the file has no picture, or another component decodes it. */
const PATIENCE_MS = 3000;

let waiting: { readonly args: readonly string[]; readonly run: DecoderRun<PictureLog> } | undefined;

/** Resolves once the process is there, and at once if none is started. */
export async function giveHeadStart(): Promise<void> {
  // Handing a fourth pipe to ffmpeg is untried there.
  if (process.platform === 'win32') return;
  // An ffmpeg that has yet to be asked what it can do is not waited for. One that is missing is the component's to report.
  const nextTurn = new Promise<undefined>((resolve) => setImmediate(resolve, undefined));
  const ffmpeg = await Promise.race([findFfmpeg().catch(() => undefined), nextTurn]);
  if (!ffmpeg) return;
  const accelerator = probedAccelerator(ffmpeg, FFMPEG_CODECS.get('h264')!) ?? undefined;
  const args = videoArguments({ demuxer: 'nut', decoder: null }, { accelerator, needsStudy: false });
  const filterFile = [isAtLeast(ffmpeg, 7, 0) ? '-/filter:v' : '-filter_script:v', 'pipe:3'];
  const plan = { args: [...args, ...filterFile], hasPictures: true, awaitsFilters: true };
  waiting = { args, run: new DecoderRun(ffmpeg, plan, new PictureLog()) };
  setTimeout(() => void takeWaiting()?.run.kill(), PATIENCE_MS).unref();
  await waiting.run.started;
}

/** The run that has had a head start, if it has these arguments. One that has others is ended. */
export function takeHeadStart(args: readonly string[], filters: string): DecoderRun<PictureLog> | undefined {
  const { run, args: guessed } = takeWaiting() ?? {};
  if (!run) return undefined;
  if (run.outcome || guessed?.join('\0') !== args.join('\0')) return void run.kill();
  void run.sendFilters(filters);
  return run;
}

function takeWaiting(): typeof waiting {
  const taken = waiting;
  waiting = undefined;
  return taken;
}
