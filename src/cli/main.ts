import { expectVideo } from '../omx/omx-master.js';
import { foretellsVideo } from './player/play-forecast.js';

async function main(): Promise<void> {
  // First of all, so that ffmpeg and the player load side by side. If it fails, ffmpeg is only started later.
  if (foretellsVideo(process.argv.slice(2))) await expectVideo().catch(() => undefined);
  await import('./run-program.js');
}

void main();
