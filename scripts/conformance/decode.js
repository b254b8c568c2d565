import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../set-up.js';
import { openFloatWav, skipping } from './float-wav.js';
import { run } from './run.js';

const acodec = (...args) => run(process.execPath, [join(root, 'bin', 'acodec.js'), ...args]);
const ffmpeg = (...args) => run(process.env.ACODEC_FFMPEG || 'ffmpeg', ['-v', 'error', '-nostdin', '-y', ...args]);
const hashesIn = (text) => text.match(/(?<=^[^#].* )[0-9a-f]{32}$/gm) ?? [];

/** What acodec makes of a file: its report, frame hashes and sound, and the lines that it printed. */
export async function decodeWithAcodec(path, scratch) {
  const [frames, sound] = [join(scratch, 'ours.md5'), join(scratch, 'ours.wav')];
  const probe = await acodec('probe', '--json', path);
  const report = probe.code === 0 ? JSON.parse(probe.stdout.toString()) : undefined;
  const play = ['play', '--untimed', '--vo', `md5:${frames}`, '--ao', `wav:${sound}`, path];
  const { code, stderr } = report ? await acodec(...play) : probe;
  const lines = stderr.split('\n').filter(Boolean);
  return {
    code,
    report,
    messages: lines.map((line) => line.replace(/^acodec: (warning: )?/, '').replace(`${path}: `, '')),
    hashes: existsSync(frames) ? hashesIn(readFileSync(frames, 'utf8')) : [],
    sound: openFloatWav(sound),
  };
}

/** The frame hashes from the soft H.264 decoder, or undefined where the stream is not for it. */
export async function decodeWithSoftH264(path, scratch, report) {
  if (!report.tracks.some(({ plays, mime }) => plays && mime === 'video/avc')) return undefined;
  const frames = join(scratch, 'soft.md5');
  const play = ['play', '--codec', 'OMX.acodec.h264.decoder', '--no-audio', '--untimed', '--vo', `md5:${frames}`, path];
  if ((await acodec(...play)).stderr.includes('it does not decode')) return undefined;
  return existsSync(frames) ? hashesIn(readFileSync(frames, 'utf8')) : [];
}

/** Which of the tracks of a kind acodec plays, or else the first. */
export function chosenIndex(report, kind) {
  return Math.max(0, report?.tracks.filter((track) => track.kind === kind).findIndex(({ plays }) => plays) ?? 0);
}

/** ffmpeg's decode of the same tracks. */
export async function decodeWithFfmpeg(path, scratch, report) {
  const input = ['-noautorotate', '-i', `file:${path}`];
  const description = (await ffmpeg('-v', 'info', ...input)).stderr;
  // ffmpeg takes some text files for a picture, or for AMR with no header.
  const has = (type) => description.includes(`: ${type}: `) && !/^Input #0, (tty|amr[nw]b),/m.test(description);
  const passthrough = [/version n?(4\.|5\.0)/.test(description) ? '-vsync' : '-fps_mode', 'passthrough'];
  const hashing = [
    '-map',
    `0:V:${chosenIndex(report, 'video')}`,
    '-noautoscale',
    ...passthrough,
    '-f',
    'framemd5',
    '-',
  ];
  return {
    hashes: has('Video') ? hashesIn((await ffmpeg(...input, ...hashing)).stdout.toString()) : [],
    sound: has('Audio')
      ? await soundWithFfmpeg([...input, '-map', `0:a:${chosenIndex(report, 'audio')}`], scratch)
      : undefined,
  };
}

export async function soundWithFfmpeg(args, scratch, name = 'theirs') {
  const path = join(scratch, `${name}.wav`);
  await ffmpeg(...args, '-map_metadata', '-1', '-c:a', 'pcm_f32le', '-rf64', 'auto', '-f', 'wav', path);
  const sound = openFloatWav(path);
  // The second time round, ffmpeg's noise generator has moved on.
  const withOtherNoise = async () => {
    const twice = await soundWithFfmpeg(['-stream_loop', '1', ...args], scratch, `${name}-twice`);
    return twice?.frames > sound.frames ? skipping(twice, twice.frames - sound.frames) : undefined;
  };
  return sound && { ...sound, withOtherNoise };
}
