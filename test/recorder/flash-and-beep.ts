import { ffmpeg, fixture } from '../support/fixtures.js';
import { decodedSound } from './recordings.js';

/** A source, for --camera or --mic, that flashes and beeps for 0.2 s, from 0.4 s into each second. */
export const flashAndBeep = (seconds) =>
  'file:' +
  fixture(
    'flash.mkv',
    `-f lavfi -i color=s=160x90:r=25,geq=if(between(mod(N\\,25)\\,10\\,14)\\,235\\,16):128:128 -f lavfi -i aevalsrc=0.8*between(mod(t\\,1)\\,0.4\\,0.6)*sin(2*PI*1000*t):s=48000 -t ${seconds} -c:v libx264 -c:a pcm_s16le`,
  );

/** When each flash begins, in milliseconds. */
export function flashesOf(path) {
  const graph = ['-vf', 'signalstats,metadata=print:key=lavfi.signalstats.YAVG:file=-'];
  const text = ffmpeg(['-copyts', '-i', path, '-an', ...graph, '-f', 'null', '-']).toString();
  const frames = Array.from(text.matchAll(/pts_time:(\S+)\s+\S+=(\S+)/g), ([, time, luma]) => [
    time * 1000,
    luma > 145,
  ]);
  return frames.filter(([, lit], index) => lit && frames[index - 1]?.[1] === false).map(([timeMs]) => timeMs);
}

/** When each beep begins, in milliseconds. */
export function beepsOf(path) {
  const beeps = [];
  const sound = decodedSound(path);
  for (let frame = 0; frame < sound.length; frame++) {
    if (sound[frame] < 8000) continue;
    beeps.push(frame / 48);
    frame += 24_000;
  }
  return beeps;
}
