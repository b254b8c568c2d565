import assert from 'node:assert/strict';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../set-up.js';
import { run } from './run.js';

const words = (text) => text.split(' ');
const hashesIn = (text) => text.match(/\w{32}$/gm);

/** H.264 with mu-law sound, which the example plugin decodes, and ffmpeg's hash of each picture. */
export async function makeClip(folder) {
  const sources = '-f lavfi -i testsrc2=s=160x90:r=25 -f lavfi -i sine=r=8000';
  await run(folder, 'ffmpeg', words(`-v error ${sources} -t 0.4 -c:v libx264 -c:a pcm_mulaw clip.mov`));
  const hashes = hashesIn(await run(folder, 'ffmpeg', words('-v error -i clip.mov -an -f framemd5 -')));
  assert.equal(hashes.length, 10);
  return { path: join(folder, 'clip.mov'), hashes };
}

/** Into the project, so that `acodec` resolves from them as it does from a user's own code. */
function copyExamples(project) {
  cpSync(join(project, 'node_modules/acodec/examples'), join(project, 'examples'), { recursive: true });
}

/** Lists codecs, plays, records and runs the library, in a project that has installed acodec. */
export async function useInstalled(project, clip, env) {
  const acodec = (args, ...paths) =>
    run(project, join(project, 'node_modules/.bin/acodec'), [...words(args), ...paths], env);
  const read = (name) => readFileSync(join(project, name), 'utf8');
  copyExamples(project);
  for (const name of ['LICENSE', 'dist/THIRD-PARTY-LICENSES.txt'])
    assert(existsSync(join(project, 'node_modules/acodec', name)), `no ${name}`);

  const codecs = JSON.parse(await acodec('list-codecs --json'));
  assert(codecs.find(({ name }) => name === 'OMX.ffmpeg.h264.decoder').available);

  // Subtitles in a code page and a trace file load packages that are not bundled.
  writeFileSync(join(project, 'a.srt'), '1\n00:00:00,000 --> 00:00:01,000\nD\xe9j\xe0 vu\n', 'latin1');
  const outputs = '--vo md5:frames.md5 --ao wav:sound.wav --stats stats.json --trace-file trace.jsonl';
  await acodec(`play --untimed ${outputs} --sub a.srt --codecs-xml examples/plugin/media_codecs.xml`, clip.path);
  assert.deepEqual(hashesIn(read('frames.md5')), clip.hashes);
  assert.match(read('stats.json'), /OMX\.example\.mulaw\.decoder/);

  // With no sound server, it must get past every sink, built or not.
  await run(
    project,
    join(project, 'node_modules/.bin/acodec'),
    [...words('play --volume 0 --vo null --soft-only'), clip.path],
    { ...env, PULSE_SERVER: `unix:${join(project, 'no-server')}` },
  );

  await acodec('record --camera test --mic test --size 160x120 --duration 0.3 --force -o take.mp4');
  const recorded = await run(
    project,
    'ffprobe',
    words('-v error -show_entries stream=codec_name -of csv=p=0 take.mp4'),
  );
  assert.deepEqual(recorded.trim().split('\n'), ['h264', 'aac']);

  assert.deepEqual(hashesIn(await run(project, 'node', ['examples/decode.mjs', clip.path], env)), clip.hashes);
}

/** Checks the examples and the package's own declarations strictly, and that the types are not all `any`. */
export async function checkTypes(project) {
  copyExamples(project);
  const misuse = [
    "import { MediaPlayer } from 'acodec';",
    '// @ts-expect-error',
    "void MediaPlayer.create('a', { video: 7 });",
  ];
  writeFileSync(join(project, 'misuse.ts'), misuse.join('\n'));
  const compilerOptions = {
    module: 'nodenext',
    target: 'es2022',
    lib: ['es2022'],
    strict: true,
    checkJs: true,
    noEmit: true,
  };
  writeFileSync(
    join(project, 'tsconfig.json'),
    JSON.stringify({ compilerOptions, include: ['examples', 'misuse.ts'] }),
  );
  await run(project, process.execPath, [join(root, 'node_modules/typescript/bin/tsc')]);
}
