// The CPU time of five minutes of music through the whole pipeline with --soft-only, against single-threaded ffmpeg.
import { execFileSync } from 'node:child_process';
import { LAUNCHER } from '../test/support/acodec.js';
import { fixture } from '../test/support/fixtures.js';
import { cpuSeconds } from './support/processes.js';
import { inTurn, medians } from './support/statistics.js';

const RUNS = 5;
/** Variables such as NODE_OPTIONS and NODE_EXTRA_CA_CERTS change what Node's start costs. */
const PLAIN_ENV = { PATH: process.env.PATH, HOME: process.env.HOME };
const ENCODINGS = {
  mp3: '-c:a libmp3lame -b:a 192k',
  m4a: '-c:a aac -b:a 192k',
  flac: '-c:a flac -sample_fmt s16',
  ogg: '-c:a libvorbis -q:a 6',
};

/** A plucked melody, a chord, a bass drum and a hi-hat, so that there are tones, transients and a full spectrum. */
function part(side) {
  const saw = (hertz) => `(2*mod(t*${hertz},1)-1)`;
  const melody = `0.25*exp(-6*mod(t,0.25))*${saw(`220*pow(2,mod(floor(t*4)*${5 + 2 * side},24)/12)`)}`;
  const chord = [131, 165, 196].map((hertz) => `0.05*${saw(hertz + side / 2)}`).join('+');
  const drums = `0.3*exp(-18*mod(t,0.5))*sin(2*PI*55*t)+0.15*exp(-50*mod(t+0.25,0.5))*(2*random(0)-1)`;
  return `${melody}+${chord}+${drums}`;
}

const music = fixture('music.wav', `-f lavfi -i aevalsrc='${part(0)}|${part(1)}':d=30,lowpass=6000`);
const PLAY = [process.execPath, LAUNCHER, 'play', '--soft-only', '--untimed', '--ao', 'null'];
const rows = [];
for (const [extension, encoding] of Object.entries(ENCODINGS)) {
  const path = fixture(`music.${extension}`, `-stream_loop 9 -i ${music} ${encoding}`);
  const commands = {
    acodec: [...PLAY, path],
    startUp: [...PLAY, '--duration', '0.01', path],
    ffmpeg: [...'ffmpeg -v error -nostdin -threads 1 -i'.split(' '), path, ...'-c:a pcm_f32le -f null -'.split(' ')],
  };
  const measure = ([program, ...args]) => cpuSeconds(() => execFileSync(program, args, { env: PLAIN_ENV }));
  const { acodec, startUp, ffmpeg } = medians(
    await inTurn(Object.keys(commands), RUNS, (name) => measure(commands[name])),
  );
  rows.push({
    encoding,
    acodec: acodec.toFixed(2),
    startUp: startUp.toFixed(2),
    ffmpeg: ffmpeg.toFixed(2),
    ratio: (acodec / ffmpeg).toFixed(2),
  });
}
console.table(rows);
