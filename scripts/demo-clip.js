// Makes demo.mp4, which `npm start` plays: a zoom into the Mandelbrot set over a plucked scale, as H.264 and AAC.
// The clip is committed, so that it is there on a machine with no ffmpeg.
import { step } from './set-up.js';

const PICTURE = 'mandelbrot=size=480x270:rate=30:maxiter=300:end_pts=150';
const NOTE = '0.25*sin(2*PI*220*pow(2,floor(2.4*mod(floor(t*4),8))/12)*t)*exp(-16*mod(t,0.25))';

step(process.env.ACODEC_FFMPEG || 'ffmpeg', [
  ...['-v', 'error', '-nostdin', '-y', '-f', 'lavfi', '-i', PICTURE, '-f', 'lavfi', '-i', `aevalsrc='${NOTE}':s=48000`],
  ...'-t 8 -c:v libx264 -preset slow -crf 32 -g 60 -pix_fmt yuv420p -c:a aac -b:a 40k'.split(' '),
  ...['-movflags', 'faststart', 'scripts/demo.mp4'],
]);
