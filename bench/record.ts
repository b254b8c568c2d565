// Recording 720p30 with sound: its CPU time against plain ffmpeg with the same encoder settings, its dropped frames, and
// what a SIGKILL costs. Linux only.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { loadavg } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { startRecording } from '../test/recorder/recordings.js';
import { acodecInPty, LAUNCHER, until } from '../test/support/acodec.js';
import { ffprobe, fixture, scratchPath } from '../test/support/fixtures.js';
import { cpuSeconds } from './support/processes.js';

const SECONDS = 30;
const KILLS = 20;

const second = fixture(
  'second.mkv',
  '-f lavfi -i testsrc2=s=1280x720:r=30,noise=alls=8:allf=t -f lavfi -i anoisesrc=r=48000:c=pink -t 2 -c:v mjpeg -q:v 5 -pix_fmt yuvj422p -ac 2 -c:a pcm_s16le',
);
const webcam = fixture('webcam.mkv', ['-stream_loop', String(SECONDS / 2), '-i', second, '-c', 'copy']);
const SOURCES = {
  'noisy MJPEG': { ours: ['--camera', `file:${webcam}`], plain: ['-re', '-i', webcam] },
  'test pattern': {
    ours: ['--camera', 'test', '--mic', 'test'],
    plain: '-re -f lavfi -i testsrc2=s=1280x720:r=30 -re -f lavfi -i sine=f=440:b=2:r=48000'.split(' '),
  },
};

const node = (args) => execFileSync(process.execPath, [LAUNCHER, ...args], { stdio: 'ignore' });

// A short take fills the caches, and its trace tells the encoders' settings.
const { stderr } = await startRecording('take.mp4', [...SOURCES['test pattern'].ours, '--duration', '0.5', '--trace'])
  .done;
const settings = Array.from(stderr.matchAll(/(-c:[va] .*) -output_ts_offset/g), ([, words]) => words.split(' ')).flat();
console.log(`${settings.join(' ')}\nload average before: ${loadavg()[0]}`);

const rows = [];
for (const [source, { ours, plain }] of Object.entries(SOURCES)) {
  const output = ['-t', `${SECONDS}`, '-pix_fmt', 'yuv420p', '-ac', '2', ...settings, scratchPath('plain.mp4')];
  const plainSeconds = await cpuSeconds(() => execFileSync('ffmpeg', [...plain, ...output], { stdio: 'ignore' }));
  const inPty = (args) => {
    const { pty, exited } = acodecInPty(args, { cols: 100, rows: 30 });
    pty.onData(() => {});
    return exited;
  };
  for (const [display, run] of Object.entries({ none: node, 'preview, 100x30': inPty })) {
    const stats = scratchPath('stats.json');
    const args = ['record', ...ours, '--duration', `${SECONDS}`, '--stats', stats, '-o', scratchPath('take.mp4')];
    const seconds = await cpuSeconds(() => run(args));
    const { framesRecorded, framesDropped } = JSON.parse(readFileSync(stats, 'utf8'));
    const [acodec, ffmpeg, ratio] = [seconds, plainSeconds, seconds / plainSeconds].map((value) =>
      Number(value.toFixed(2)),
    );
    rows.push({ source, display, framesRecorded, framesDropped, acodec, ffmpeg, ratio });
  }
}
console.table(rows);

const lossesMs = [];
for (let kill = 0; kill < KILLS; kill++) {
  const take = startRecording('take.mp4', SOURCES['test pattern'].ours);
  await until(() => take.stderr.includes('Recording the test camera'));
  const startMs = performance.now();
  await sleep(1000 + Math.random() * 2000);
  take.child.kill('SIGKILL');
  const recordedMs = performance.now() - startMs;
  await take.done;
  const { packets } = ffprobe(take.path, '-show_entries packet=stream_index,pts_time');
  const endMs = (track) => Math.max(...packets.filter((p) => p.stream_index === track).map((p) => p.pts_time * 1000));
  lossesMs.push(Math.round(recordedMs - Math.min(endMs(0), endMs(1))));
}
lossesMs.sort((a, b) => a - b);
console.log(`lost to SIGKILL: median ${lossesMs[KILLS >> 1]} ms, worst ${lossesMs.at(-1)} ms`);
