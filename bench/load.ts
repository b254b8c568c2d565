// Dropped frames and memory for noisy 1080p30 H.264 with AAC in a 160x45 pty, on a short file and a long one. Linux only.
import { readFileSync } from 'node:fs';
import { acodecInPty, childrenOf } from '../test/support/acodec.js';
import { fixture, scratchPath } from '../test/support/fixtures.js';

const short = fixture(
  'short.mp4',
  '-f lavfi -i testsrc2=s=1920x1080:r=30,noise=alls=12:allf=t -f lavfi -i sine=r=48000 -t 10 -c:v libx264 -preset veryfast -b:v 6M -g 60 -pix_fmt yuv420p -c:a aac',
);
const long = fixture('long.mp4', ['-stream_loop', '9', '-i', short, '-c', 'copy']);

function pssMb(pid) {
  try {
    return Number(/^Pss: +(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))[1]) / 1024;
  } catch {
    return 0;
  }
}

const rows = [];
for (const [seconds, clip] of [
  [10, short],
  [100, long],
]) {
  const stats = scratchPath('stats.json');
  const { pty, exited } = acodecInPty(['play', '--ao', 'null', '--stats', stats, clip], { cols: 160, rows: 45 });
  const memory = [];
  pty.onData(() => {});
  const timer = setInterval(
    () => memory.push(childrenOf(pty.pid).reduce((sum, { pid }) => sum + pssMb(pid), pssMb(pty.pid))),
    1000,
  );
  await exited;
  clearInterval(timer);
  const { framesRendered, framesDropped, audioUnderruns, firstFrameMs } = JSON.parse(readFileSync(stats, 'utf8'));
  const peak = (values) => Math.round(Math.max(...values));
  const half = memory.length >> 1;
  rows.push({
    seconds,
    framesRendered,
    framesDropped,
    audioUnderruns,
    firstFrameMs,
    'peak MB, 1st half': peak(memory.slice(0, half)),
    '2nd half': peak(memory.slice(half)),
  });
}
console.table(rows);
