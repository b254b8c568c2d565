import { fixture } from './fixtures.js';

export const PICTURE = '-f lavfi -i testsrc2=s=160x90:r=25';
export const SOUND = '-f lavfi -i aevalsrc=0.3*sin(2*PI*(200+100*t)*t)|0.2*sin(2*PI*700*t):s=48000';
/** Noise substitution is random, so a decode that starts elsewhere would differ. */
export const AAC = '-c:a aac -aac_pns 0';

/** H.264 with B-frames and a key frame each second, and stereo AAC. */
export const movie = (extra = '', seconds = 4) =>
  fixture('movie.mp4', `${PICTURE} ${SOUND} -t ${seconds} -c:v libx264 -preset veryfast -g 25 -bf 3 ${AAC} ${extra}`);
