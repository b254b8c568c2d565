import { extname } from 'node:path';
import { ffprobe, fixture } from '../../test/support/fixtures.js';
import { cachedClip } from '../support/cache.js';

const CLIP_SECONDS = 10;
const H264_AND_AAC = '-c:v libx264 -preset veryfast -g 60 -pix_fmt yuv420p -c:a aac -ac 2';
const TONE = '-f lavfi -i sine=r=48000';
/** Along the bottom edge, which a player draws last. */
const lamp = (color: string, when: string): string => `drawbox=y=ih*0.9:c=${color}:t=fill:enable='${when}'`;

/** The escape codes for the colours of the lamp. Nothing else in a clip with a lamp is as vivid. */
export const LAMP = { red: /8;2;2[2-5]\d;[1-3]?\d;[1-3]?\d[;m]/, blue: /8;2;[1-3]?\d;[1-3]?\d;2[2-5]\d[;m]/ };
export const FLASH_PERIOD_MS = 500;

/** Noisy 1080p30, or the start of the given file. */
export function mainClip(file?: string): string {
  if (file) return fixture(`clip${extname(file)}`, ['-i', `file:${file}`, '-t', `${CLIP_SECONDS}`, '-c', 'copy']);
  const picture = '-f lavfi -i testsrc2=s=1920x1080:r=30,noise=alls=12:allf=t';
  return cachedClip('noisy.mp4', `${picture} ${TONE} -t ${CLIP_SECONDS} -b:v 6M ${H264_AND_AAC}`);
}

export const secondsOf = (clip: string): number => Number(ffprobe(clip, '-show_format').format.duration);

export function repeated(clip: string, times: number): string {
  return fixture(`repeated${extname(clip)}`, ['-stream_loop', `${times - 1}`, '-i', clip, '-c', 'copy']);
}

/** Noisy 720p30 with a key frame every 2 s. Its lamp is blue for the first 5 s, and then red. */
export function seekClip(): string {
  const picture = `testsrc2=s=1280x720:r=30,hue=s=0.3,noise=alls=12:allf=t,${lamp('blue', 'lt(t,5)')},${lamp('red', 'gte(t,5)')}`;
  return cachedClip('seek.mp4', `-f lavfi -i ${picture} ${TONE} -t 14 -b:v 3M -sc_threshold 0 ${H264_AND_AAC}`);
}

/** 720p30 whose lamp flashes red with each beep. It is encoded in one piece, since joints would shift the sound. */
export function flashClip(seconds: number): string {
  const picture = `color=black:s=1280x720:r=30,${lamp('red', 'lt(mod(n+8,15),3)')}`;
  const beeps = "aevalsrc='0.5*sin(2000*PI*t)*lt(mod(t+8/30,0.5),0.1)':s=48000";
  return cachedClip('flash.mp4', `-f lavfi -i ${picture} -f lavfi -i ${beeps} -t ${seconds} ${H264_AND_AAC}`);
}
