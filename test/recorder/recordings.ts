import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packagePath } from '../../src/foundation/package-path.js';
import { LAUNCHER } from '../support/acodec.js';
import { ffmpeg, ffprobe, fixture, scratchPath } from '../support/fixtures.js';

export const TEST_SOURCES = ['--camera', 'test', '--mic', 'test', '--size', '176x144'];
/** Keeps a test away from the sound devices of the machine. */
export function noMicrophone() {
  const config = scratchPath('alsa.conf');
  writeFileSync(config, '');
  return { PULSE_SERVER: `unix:${scratchPath('none')}`, ALSA_CONFIG_PATH: config };
}

/** Runs a program, and gives its exit code and all that it printed. */
export const run = (command, args) =>
  new Promise((resolve) => {
    execFile(command, args, (error, stdout, stderr) => resolve({ code: error?.code ?? 0, text: stdout + stderr }));
  });

/** What ffmpeg has against a file that it decodes to the end. */
export const faultsOf = (path) => run('ffmpeg', ['-v', 'error', '-nostdin', '-i', path, '-f', 'null', '-']);
export const FAULTLESS = { code: 0, text: '' };

/** Starts `acodec record` with no terminal. `launcher` comes before the command. */
export function startRecording(name, args, { env = {}, launcher = [], cwd } = {}) {
  const [path, statsPath] = [name && scratchPath(name), scratchPath('stats.json')];
  const words = [process.execPath, LAUNCHER, 'record', '--stats', statsPath, ...(path ? ['-o', path] : []), ...args];
  const [command, ...rest] = [...launcher, ...words];
  const child = spawn(command, rest, { env: { ...process.env, ...env }, cwd, stdio: ['ignore', 'ignore', 'pipe'] });
  const recording = { path, child, stderr: '' };
  child.stderr.on('data', (text) => (recording.stderr += text));
  recording.done = once(child, 'close').then(([code]) => ({
    code,
    path,
    stderr: recording.stderr,
    get stats() {
      return JSON.parse(readFileSync(statsPath, 'utf8'));
    },
  }));
  return recording;
}

export const record = (...args) => startRecording(...args).done;

export function probe(path) {
  const { streams, format } = ffprobe(path, '-count_packets -show_streams -show_format');
  const [video, audio] = ['video', 'audio'].map((kind) => streams.find((stream) => stream.codec_type === kind));
  return { video, audio, frames: Number(video?.nb_read_packets), seconds: Number(format.duration) };
}

/** The sound as ffmpeg decodes it, in one channel at 48 kHz, with 0 at the file's time 0. */
export function decodedSound(path) {
  const filter = 'aresample=48000:first_pts=0:min_comp=0.001:min_hard_comp=0.002';
  const bytes = ffmpeg(['-copyts', '-i', path, '-vn', '-af', filter, '-ac', '1', '-f', 's16le', '-']);
  return new Int16Array(Uint8Array.from(bytes).buffer);
}

let library;

/** Gives the environment in which ffmpeg finds emulated-camera.c, and the folder that steers it. */
export function emulatedCamera(...flags) {
  if (!library) {
    library = scratchPath('camera.so');
    const source = packagePath('test', 'recorder', 'emulated-camera.c');
    execFileSync('cc', ['-shared', '-fPIC', '-O1', '-std=gnu11', '-o', library, source, '-ldl']);
  }
  const folder = dirname(scratchPath('dev'));
  for (const name of ['video0', 'video1', ...flags]) writeFileSync(join(folder, name), '');
  if (flags.includes('picture.jpg')) {
    const picture = fixture('red.jpg', '-f lavfi -i color=0xc02020:s=1280x720 -frames:v 1 -pix_fmt yuvj422p');
    copyFileSync(picture, join(folder, 'picture.jpg'));
  }
  return { folder, env: { LD_PRELOAD: library, CAMERA_FOLDER: folder } };
}

/** A private X server with a white screen. */
export async function startXServer(size) {
  const server = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', `${size}x24`, '-wr', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [number] = await once(server.stdout, 'data');
  return { display: `:${String(number).trim()}`, stop: () => server.kill() && once(server, 'exit') };
}

/** Of the first frame's top left pixel, as [r, g, b]. */
export const firstPixel = (path) => [
  ...ffmpeg(['-i', path, '-frames:v', '1', '-pix_fmt', 'rgb24', '-f', 'rawvideo', '-']).subarray(0, 3),
];
