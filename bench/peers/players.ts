// The command lines that are compared.
import { LAUNCHER } from '../../test/support/acodec.js';
import { COLUMNS, ROWS } from './pty-run.js';

/** acodec's status takes two rows. The others get the same room, so that all draw a picture of one size. */
const PICTURE_ROWS = ROWS - 2;
const MPV = ['mpv', '--no-config', '--really-quiet', '--ao=pulse'];

export const acodec = (...args: string[]): string[] => [process.execPath, LAUNCHER, ...args];

/** In half blocks, with sound through PulseAudio where the player has sound. */
export const BLOCK_PLAYERS = {
  acodec: (clip: string, ...flags: string[]) => acodec('play', '--ao', 'pulse', ...flags, clip),
  mpv: (clip: string, ...flags: string[]) => [
    ...MPV,
    '--vo=tct',
    `--vo-tct-width=${COLUMNS}`,
    `--vo-tct-height=${PICTURE_ROWS}`,
    ...flags,
    clip,
  ],
  // Without -V it first tries the file as a still image, which takes it over a second.
  timg: (clip: string) => ['timg', '-V', '-ph', '-U', '-bnone', `-g${COLUMNS}x${PICTURE_ROWS}`, clip],
};

export function mpvSixel(clip: string, width: number, height: number): string[] {
  // mpv keeps one of its rows free, so it is told that a row is one pixel.
  const room = [`width=${width}`, `height=${height + 1}`, `rows=${height + 1}`, 'pad-x=0', 'pad-y=0'];
  return [...MPV, '--vo=sixel', ...room.map((option) => `--vo-sixel-${option}`), clip];
}

/** Decodes picture and sound as fast as it can, and shows nothing. */
export const bareFfmpeg = (clip: string): string[] => [
  'ffmpeg',
  '-v',
  'error',
  '-nostdin',
  '-i',
  clip,
  '-f',
  'null',
  '-',
];
