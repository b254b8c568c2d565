import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { scratchPath } from './fixtures.js';

export const MONITOR_RATE = 48_000;

/** A private PulseAudio with one null sink, which ALSA also reaches, and a recording of all that the sink plays. */
export async function startPulseServer() {
  const socket = scratchPath('socket');
  const home = dirname(socket);
  writeFileSync(join(home, '.asoundrc'), 'pcm.!default pulse\nctl.!default pulse\n');
  const env = { HOME: home, XDG_RUNTIME_DIR: home, PULSE_SERVER: `unix:${socket}` };
  const options = { env: { ...process.env, ...env } };
  const modules = [
    `module-native-protocol-unix socket=${socket} auth-anonymous=1`,
    `module-null-sink sink_name=out rate=${MONITOR_RATE}`,
  ];
  const flags = ['-n', '--daemonize=no', '--exit-idle-time=20', '--use-pid-file=no', '--disable-shm=yes'];
  const recording = [
    '-d',
    'out.monitor',
    '--latency-msec=5',
    '--format=s16le',
    '--channels=1',
    `--rate=${MONITOR_RATE}`,
  ];
  const chunks = [];
  let server, recorder;
  const start = async () => {
    server = spawn('pulseaudio', [...flags, ...modules.map((module) => `--load=${module}`)], {
      ...options,
      stdio: 'ignore',
    });
    for (let tries = 0; spawnSync('pactl', ['info'], options).status !== 0; tries++) {
      if (tries > 200) throw new Error('PulseAudio did not start');
      await sleep(50);
    }
    recorder = spawn('parec', recording, { ...options, stdio: ['ignore', 'pipe', 'ignore'] });
    recorder.stdout.on('data', (data) =>
      chunks.push({ atMs: performance.now(), samples: new Int16Array(Uint8Array.from(data).buffer) }),
    );
    // An idle null sink takes up to 2 s to adopt the recorder's short latency.
    for (const enough = chunks.length + 20; chunks.length < enough;) await once(recorder.stdout, 'data');
  };
  const stop = async () => {
    const running = [recorder, server].filter((child) => child.kill('SIGKILL'));
    await Promise.all(running.map((child) => once(child, 'exit')));
  };
  await start();
  return {
    env,
    /** Mono, each with the time at which it arrived. */
    chunks,
    stop,
    /** After `stop`, starts it again on the same socket. */
    start,
    signal: (name) => server.kill(name),
  };
}
