import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { root, step } from './set-up.js';

/** Eight seconds of a zoom into the Mandelbrot set over a plucked scale, as H.264 and AAC. Made once. */
export function demoClip() {
  const path = join(root, '.cache', 'demo.mp4');
  if (existsSync(path)) return path;
  console.error('acodec set-up: making the demo clip');
  mkdirSync(join(root, '.cache'), { recursive: true });
  const note = '0.25*sin(2*PI*220*pow(2,floor(2.4*mod(floor(t*4),8))/12)*t)*exp(-16*mod(t,0.25))';
  step(process.env.ACODEC_FFMPEG || 'ffmpeg', [
    ...[
      '-v',
      'error',
      '-nostdin',
      '-y',
      '-f',
      'lavfi',
      '-i',
      'mandelbrot=size=480x270:rate=30:maxiter=300:end_pts=150',
    ],
    ...['-f', 'lavfi', '-i', `aevalsrc='${note}':s=48000`, '-t', '8'],
    ...[
      '-c:v',
      'libx264',
      '-preset',
      'veryfast',
      '-g',
      '30',
      '-pix_fmt',
      'yuv420p',
      '-c:a',
      'aac',
      '-f',
      'mp4',
      `${path}.part`,
    ],
  ]);
  renameSync(`${path}.part`, path);
  return path;
}
