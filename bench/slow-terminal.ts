// Plays into a pty that is read at 200 KB/s. Each frame shows its own number, which is read back from what reaches the
// screen and compared with the sound at a PulseAudio null sink. Arguments, such as `sixel` or `ssh`, pick the runs.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { END_UPDATE, NORMAL_SCREEN } from '../src/output/terminal/escapes.js';
import { acodecInPty, until } from '../test/support/acodec.js';
import { fixture, scratchPath } from '../test/support/fixtures.js';
import { KittyStore, lastIterm2, lastSixel, REPLIES, repliesTo } from '../test/support/graphics.js';
import { startPulseServer } from '../test/support/pulse-server.js';
import { Screen } from '../test/support/screen.js';
import { loudAtMs } from './support/loudness.js';

const BYTES_PER_MS = 200;
const [COLUMNS, ROWS] = [160, 45];
const [FPS, BITS] = [30, 9];
const PLAY_MS = 6000;
const LIMITS = { lagMs: 500, quitMs: 200 };
const LAST_QUESTION = '\x1b[5n';
const TERMINALS = { blocks: REPLIES.plain, sixel: REPLIES.xterm, kitty: REPLIES.kitty, iterm2: REPLIES.iterm2 };
/** `pty` leaves what it has not read with the kernel. `ssh` takes everything at once, into a buffer of its own. */
const LINKS = { pty: { bufferBytes: 0, delayMs: 0 }, ssh: { bufferBytes: 2 ** 21, delayMs: 15 } };

const bars = Array.from({ length: BITS }, (_, bit) => {
  const isSet = `mod(floor(n/${2 ** bit}),2)`;
  return `drawbox=x=iw*${bit}/${BITS}:w=iw/${BITS}:h=ih/5:c=white:t=fill:enable='${isSet}'`;
});
const picture = `testsrc2=s=640x360:r=${FPS},noise=alls=30:allf=t,drawbox=h=ih/5:c=black:t=fill,${bars}`;
const clip = fixture('numbered.mp4', [
  ...['-f', 'lavfi', '-i', picture, '-f', 'lavfi', '-i', 'aevalsrc=0.5*sin(2000*PI*t):s=48000'],
  ...'-t 12 -c:v libx264 -preset ultrafast -b:v 1500k -g 60 -pix_fmt yuv420p -c:a aac'.split(' '),
]);

/** Takes the pty's output at the set speed, answers it, and notes when each update is complete. */
function readSlowly(pty, vo, { bufferBytes, delayMs }) {
  const type = (text) => setTimeout(() => pty.write(text), delayMs);
  const seen = { updates: [], restoredAtMs: undefined, type, stop: () => clearInterval(timer) };
  const kitty = new KittyStore('d');
  let [queued, unanswered, update] = [Buffer.alloc(0), '', ''];
  let lastMs = performance.now();
  const show = (bytes) => {
    const text = unanswered + bytes.toString('latin1');
    const end = text.includes(LAST_QUESTION) ? text.lastIndexOf(LAST_QUESTION) + LAST_QUESTION.length : 0;
    const asked = text.slice(0, end);
    const replies = (vo === 'kitty' ? kitty.read(asked) : '') + repliesTo(asked, TERMINALS[vo]);
    if (replies) type(replies);
    unanswered = text.slice(end);
    const parts = (update + bytes.toString('latin1')).split(END_UPDATE);
    update = parts.pop();
    seen.updates.push(...parts.map((part) => ({ atMs: performance.now(), text: part })));
    if (update.includes(NORMAL_SCREEN)) seen.restoredAtMs ??= performance.now();
  };
  pty.onData((data) => {
    queued = Buffer.concat([queued, Buffer.from(data)]);
    if (queued.length > bufferBytes) pty.pause();
  });
  const timer = setInterval(() => {
    const nowMs = performance.now();
    const bytes = queued.subarray(0, Math.round((nowMs - lastMs) * BYTES_PER_MS));
    [queued, lastMs] = [queued.subarray(bytes.length), nowMs];
    if (queued.length <= bufferBytes) pty.resume();
    if (bytes.length > 0) setTimeout(() => show(bytes), delayMs);
  }, 2);
  return seen;
}

/** The pictures that the updates left on screen, with their numbers. */
async function decode(vo, updates) {
  const screen = new Screen(COLUMNS, ROWS);
  const kitty = new KittyStore('d');
  const decoders = {
    sixel: lastSixel,
    iterm2: lastIterm2,
    kitty: (text) => (kitty.read(text), [...kitty.images.values()][0]),
    async blocks(text) {
      await screen.write(Buffer.from(text, 'latin1'));
      return screen.picture && { ...screen.picture.box, rgb: screen.picture.rgb };
    },
  };
  const pictures = [];
  for (const { atMs, text } of updates) {
    const { width, height, rgb } = (await decoders[vo](text)) ?? {};
    if (!rgb) continue;
    const isSet = (bit) => rgb[3 * (Math.floor(height / 12) * width + Math.floor(((bit + 0.5) * width) / BITS))] > 128;
    const number = bars.reduce((sum, _, bit) => sum + (isSet(bit) << bit), 0);
    if (number !== pictures.at(-1)?.number) pictures.push({ atMs, number, size: `${width}x${height}` });
  }
  return pictures;
}

/** How long the main thread has run, and how long it has waited for a core. Much waiting makes a run meaningless. */
function schedulerMs(pid) {
  const fields = process.platform === 'linux' ? readFileSync(`/proc/${pid}/schedstat`, 'utf8').split(' ') : [];
  return fields.slice(0, 2).map((ns) => ns / 1e6);
}

async function run(vo, link) {
  const server = await startPulseServer();
  const stats = scratchPath('stats.json');
  const args = ['play', '--vo', vo, '--ao', 'pulse', '--stats', stats, clip];
  const { pty, exited } = acodecInPty(args, { cols: COLUMNS, rows: ROWS, env: server.env });
  const seen = readSlowly(pty, vo, LINKS[link]);
  const firstLoud = () => server.chunks.find((chunk) => loudAtMs(chunk) !== undefined);
  await until(firstLoud);
  const before = schedulerMs(pty.pid);
  await sleep(PLAY_MS);
  const [running, starved] = schedulerMs(pty.pid).map((ms, at) => Math.round((100 * (ms - before[at])) / PLAY_MS));
  const quitAtMs = performance.now();
  seen.type('q');
  await exited;
  const exitMs = performance.now() - quitAtMs;
  await until(() => seen.restoredAtMs);
  seen.stop();
  await server.stop();
  const soundStartMs = loudAtMs(firstLoud());
  const pictures = await decode(vo, seen.updates);
  const lags = pictures.map(({ atMs, number }) => atMs - soundStartMs - (number * 1000) / FPS).sort((a, b) => a - b);
  const { audioUnderruns } = JSON.parse(readFileSync(stats, 'utf8'));
  const quitMs = seen.restoredAtMs - quitAtMs;
  return {
    vo,
    link,
    underruns: audioUnderruns,
    'median lag ms': Math.round(lags[lags.length >> 1]),
    'most lag ms': Math.round(lags.at(-1)),
    'q to screen back ms': Math.round(quitMs),
    'q to exit ms': Math.round(exitMs),
    fps: Math.round((pictures.length * 1000) / PLAY_MS),
    'last size': pictures.at(-1).size,
    'CPU %': running,
    'starved %': starved,
    passed: audioUnderruns === 0 && lags.at(-1) < LIMITS.lagMs && quitMs < LIMITS.quitMs,
  };
}

const picked = (table) => {
  const named = Object.keys(table).filter((name) => process.argv.includes(name));
  return named.length > 0 ? named : Object.keys(table);
};
const rows = [];
for (const vo of picked(TERMINALS)) for (const link of picked(LINKS)) rows.push(await run(vo, link));
console.table(rows);
process.exitCode = rows.every(({ passed }) => passed) ? 0 : 1;
