import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { spawn } from '@lydell/node-pty';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { program } from '../../src/cli/program.js';
import { acodec, until } from '../support/acodec.js';
import { scratchPath } from '../support/fixtures.js';

/** `acodec` becomes a function that prints the words that the shell has completed. */
const SHELLS = {
  bash: { args: ['--norc', '-i'], setUp: 'source ./script; acodec() { echo "<""$*>"; }' },
  zsh: { args: ['-f', '-i'], setUp: 'autoload compinit; compinit -D -u; source ./script; acodec() { echo "<""$*>"; }' },
  'zsh from fpath': {
    args: ['-f', '-i'],
    setUp: 'cp script _acodec; fpath+=$PWD; autoload compinit; compinit -D -u; acodec() { echo "<""$*>"; }',
  },
  fish: { args: ['--no-config', '-i'], setUp: 'source ./script; function acodec; echo "<""$argv>"; end' },
};

describe.each(Object.entries(SHELLS))('in %s, Tab completes', (name, { args, setUp }) => {
  const [shell] = name.split(' ');
  let pty;
  let printed = '';

  async function enter(keys) {
    printed = '';
    pty.write(`${keys}\r`);
    const answer = () => /<([\w -][^<>"]*)>\r\n/.exec(printed)?.[1];
    await until(answer);
    return answer();
  }

  beforeAll(async () => {
    const cwd = dirname(scratchPath('script'));
    writeFileSync(join(cwd, 'script'), (await acodec(['completion', shell])).stdout);
    writeFileSync(join(cwd, 'my film.mkv'), '');
    pty = spawn(shell, args, { name: 'xterm', cols: 200, rows: 50, cwd, env: { PATH: process.env.PATH, HOME: cwd } });
    pty.onData((data) => {
      printed += data;
      // fish 4 waits for a terminal to say what it is.
      if (data.includes('\x1b[0c')) pty.write('\x1b[?62c');
    });
    await enter(`${setUp}; acodec ready`);
  });

  afterAll(() => pty.kill('SIGKILL'));

  test.for([
    ['list-c\t--js\t', 'list-codecs --json'],
    ['play --untim\tmy\t', 'play --untimed my film.mkv'],
    ['play --vo six\t--prefer ff\t', 'play --vo sixel --prefer ffmpeg'],
    ['play --ao=pul\t', 'play --ao=pulse'],
    ['play --vo y4\tmy\t', 'play --vo y4m:my film.mkv'],
    ['play --sub my\t', 'play --sub my film.mkv'],
    ['play --speed my\t', 'play --speed my'],
    ['play --codec OMX.acodec.mp3\t', 'play --codec OMX.acodec.mp3.decoder'],
    ['record --camera --video-codec he\t-o my\t', 'record --camera --video-codec hevc -o my film.mkv'],
    ['list-codecs --type video/he\t', 'list-codecs --type video/hevc'],
    ['completion fi\t', 'completion fish'],
    ['help rec\t', 'help record'],
  ])('%j', async ([keys, completed]) => expect(await enter(`acodec ${keys}`)).toBe(completed));
});

test('every flag of every command is offered', async () => {
  const script = scratchPath('acodec.fish');
  writeFileSync(script, (await acodec(['completion', 'fish'])).stdout);
  for (const command of program.commands) {
    const offered = execFileSync('fish', [
      '--no-config',
      '-c',
      `source ${script}; complete -C 'acodec ${command.name()} --'`,
    ]);
    const flags = [...command.options.map(({ long }) => long), '--help'];
    expect([...new Set(offered.toString().match(/^--[\w-]+/gm))].sort()).toEqual(flags.sort());
  }
});

test('a name from a codec list that would mean something to a shell is left out', async () => {
  const list = scratchPath('list.xml');
  const codec = (name) => `<MediaCodec name="${name}" type="audio/${name}" />`;
  writeFileSync(list, `<MediaCodecs><Decoders>${codec("a'$(odd)")}${codec('plain')}</Decoders></MediaCodecs>`);
  for (const shell of ['bash', 'zsh', 'fish']) {
    const { stdout } = await acodec(['completion', shell, '--codecs-xml', list]);
    expect([stdout.includes('audio/plain'), stdout.includes('odd')]).toEqual([true, false]);
  }
});
