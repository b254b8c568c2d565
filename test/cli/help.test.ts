import { expect, test } from 'vitest';
import { keyHelp } from '../../src/cli/player/key-table.js';
import { acodec } from '../support/acodec.js';

test('each command has examples that use its own flags, and play lists the keys', async () => {
  const { stdout } = await acodec(['--help']);
  const commands = [...stdout.matchAll(/^ {2}([a-z-]+) \[options\]/gm)].map(([, name]) => name);
  expect(commands).toContain('play');
  for (const command of commands) {
    const help = (await acodec([command, '--help'])).stdout;
    const examples = help.match(new RegExp(`^  acodec ${command}\\b.*?(?=  )`, 'gm'));
    for (const flag of examples.join(' ').match(/--[a-z-]+/g) ?? [])
      expect(help).toMatch(new RegExp(`^  (-., )?${flag} `, 'm'));
    if (command === 'play') for (const [, meaning] of keyHelp()) expect(help).toContain(meaning);
  }
});

test.each([
  ['play --sped 2 a', '--speed'],
  ['play --vo sixle a', 'sixel'],
  ['play --prefer ffmepg a', 'ffmpeg'],
  ['play --codec h264 a', 'OMX.ffmpeg.h264.decoder'],
  ['play --sub-file=a.srt a', '--sub'],
  ['play --no-sub a', '--sid no'],
  ['play --loop=inf a', '--loop'],
  ['play --mute=yes a', '--mute'],
  ['play --aid no a', '--no-audio'],
  ['play --vo=tct a', 'blocks'],
  ['film.mkv', 'acodec play film.mkv'],
])('acodec %s suggests %s', async (words, meant) => {
  const { code, stderr } = await acodec(words.split(' '));
  expect([code, stderr.split('\n').length]).toEqual([2, 2]);
  expect(stderr).toContain(`(Did you mean ${meant}?)`);
});
