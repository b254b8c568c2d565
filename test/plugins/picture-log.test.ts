import { expect, test } from 'vitest';
import { PictureLog } from '../../plugins/ffmpeg/picture-log.js';
import { FfmpegProcess } from '../../src/ffmpeg/ffmpeg-process.js';
import { findFfmpeg } from '../../src/ffmpeg/find-ffmpeg.js';

test("frames keep their own times when lines of ffmpeg's log are lost", async () => {
  const lines = [];
  const args = ['-f', 'lavfi', '-i', 'testsrc2=s=64x48:r=1:d=4', '-vf', PictureLog.filterChain([]), '-f', 'null', '-'];
  await new FfmpegProcess(await findFfmpeg(), args, { onLog: (line) => lines.push(line) }).ended;
  const log = new PictureLog();
  for (const line of lines) if (!/^n: *[13] /.test(line.text)) log.read(line);
  const take = (time, logHasEnded = false) => {
    const report = log.reportFor(time, logHasEnded);
    if (report) log.consume(report);
    return report && [report.wireTimeUs, report.delivered.width];
  };
  expect([take(0), take(1), take(2), take(3), take(3, true)]).toEqual([
    [0, 64],
    [undefined, 64],
    [2, 64],
    undefined,
    [undefined, 64],
  ]);
});
