import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { packagePath } from '../../src/foundation/package-path.js';
import { PluginGuard } from '../../src/omx/plugin-guard.js';
import { acodec, LAUNCHER } from '../support/acodec.js';
import { decode, expectSameSound, referencePcm } from '../support/decode.js';
import { fixture, scratchPath } from '../support/fixtures.js';
import { EXAMPLE, EXAMPLE_NAME, editedExample, pluginList } from './plugin-files.js';

const call = () => fixture('call.wav', '-f lavfi -i sine=f=440:r=8000:d=0.5 -c:a pcm_mulaw');
const SILENTLY = ['--untimed', '--vo', 'null', '--ao', 'null'];

async function componentsUsed(flags, options = {}) {
  const stats = scratchPath('stats.json');
  const args = [LAUNCHER, 'play', ...SILENTLY, '--stats', stats, ...flags];
  const { stderr } = await promisify(execFile)(process.execPath, args, options);
  return { stderr, components: JSON.parse(readFileSync(stats, 'utf8')).components };
}

describe.concurrent('a third-party component', () => {
  test('decodes as ffmpeg does, and is listed with its module', async () => {
    const flags = ['--codecs-xml', join(EXAMPLE, 'media_codecs.xml')];
    const { code, stderr, pcm } = await decode(call(), ...flags, '--codec', EXAMPLE_NAME);
    expect([code, stderr]).toEqual([0, '']);
    expectSameSound(pcm, referencePcm(call()));
    const listed = JSON.parse((await acodec(['list-codecs', '--json', '--type', 'audio/g711-mlaw', ...flags])).stdout);
    const module = join(EXAMPLE, 'mulaw-plugin.mjs');
    expect(listed[0]).toMatchObject({ name: EXAMPLE_NAME, kind: 'plugin', available: true, module });
    expect(listed[1].name).toBe('OMX.acodec.g711.mlaw.decoder');
  });

  test('loads from the config folder, where acodec cannot be imported', async () => {
    const config = scratchPath('config');
    cpSync(EXAMPLE, join(config, 'acodec'), { recursive: true });
    const env = { ...process.env, XDG_CONFIG_HOME: config };
    expect(await componentsUsed([call()], { env })).toEqual({ stderr: '', components: [EXAMPLE_NAME] });
  });

  test("may be built on the library's copy of the classes, whose refusal is no fault", async () => {
    const library = `import * as own from '${pathToFileURL(packagePath('dist/lib/index.js'))}';`;
    const onOwnCopy = ['export default createPlugin;', `${library} export default () => createPlugin(own);`];
    const used = await componentsUsed(['--codecs-xml', editedExample(onOwnCopy), call()]);
    expect(used).toEqual({ stderr: '', components: [EXAMPLE_NAME] });
    const refusing = editedExample(onOwnCopy, ['channelCount > 2', 'channelCount > 0']);
    const passedOver = await componentsUsed(['--codecs-xml', refusing, call()]);
    expect(passedOver).toEqual({ stderr: '', components: ['OMX.acodec.g711.mlaw.decoder'] });
  });
});

describe.concurrent('a module is not run', () => {
  function tripwire() {
    const mark = scratchPath('ran');
    const list = pluginList(`import fs from 'node:fs'; fs.writeFileSync(${JSON.stringify(mark)}, '');`);
    return { list, folder: dirname(list), hasRun: () => existsSync(mark) };
  }

  test('from beside the media or in the working folder, even by a relative config folder', async () => {
    const { list, folder, hasRun } = tripwire();
    cpSync(call(), join(folder, 'call.wav'));
    mkdirSync(join(folder, 'acodec'));
    for (const name of ['media_codecs.xml', 'plugin.mjs']) cpSync(join(folder, name), join(folder, 'acodec', name));
    await componentsUsed(['call.wav'], { cwd: folder, env: { ...process.env, XDG_CONFIG_HOME: '.' } });
    expect(hasRun()).toBe(false);
    await componentsUsed(['--codecs-xml', list, call()]);
    expect(hasRun()).toBe(true);
  });

  test.for([
    ['a companion', 'media_codecs_performance.xml', ''],
    ['an included file', 'media_codecs_more.xml', '<Include href="media_codecs_more.xml" />'],
  ])('for %s', async ([, name, body]) => {
    const { list, folder, hasRun } = tripwire();
    writeFileSync(join(folder, name), readFileSync(list, 'utf8').replace(/<Include.*/, ''));
    writeFileSync(list, `<MediaCodecs><Include href="acodec:media_codecs.xml" />${body}</MediaCodecs>`);
    const { stderr } = await componentsUsed(['--codecs-xml', list, call()]);
    expect(stderr).toContain(`module= is ignored: only ${list} itself may name a plugin`);
    expect(hasRun()).toBe(false);
  });

  test('for a track of another type', async () => {
    const { list, hasRun } = tripwire();
    await componentsUsed(['--codecs-xml', list, fixture('tone.wav', '-f lavfi -i sine=d=0.1')]);
    expect(hasRun()).toBe(false);
  });
});

describe.concurrent('a faulty plugin gets one line, and the next component plays', () => {
  const edited = (from, to) => () => editedExample([from, to]);
  test.for([
    ['is missing', () => pluginList(undefined), 'cannot be read: no such file or folder'],
    ['is not JavaScript', () => pluginList('export default {{'), 'failed while loading: Unexpected token'],
    ['throws', () => pluginList('throw new Error("no\\x1b[2J luck\\nat all")'), 'while loading: no\ufffd[2J luck\n'],
    ['exports nothing', () => pluginList('export {}'), 'must export a function as its default'],
    ['gives no plugin', () => pluginList('export default () => null'), 'gives a plugin with no rolesOf()'],
    ['lacks the name', edited("= 'OMX.example", "= 'OMX.other"), `has no component named ${EXAMPLE_NAME}`],
    ['gives no component', edited('new MuLawDecoder(context)', '({})'), 'gives a component with no configure()'],
    ['has a bug in its set-up', edited('format.channelCount > 2', 'oops'), 'in configure: oops is not defined'],
    ['announces the wrong kind', edited("kind: 'pcm'", "kind: 'audio'"), 'a format of kind audio, not pcm'],
    ['announces too little', edited('Format(this.unannounced)', "Format({ kind: 'pcm' })"), 'no valid sampleRate'],
    ['has a bug in its decoding', edited('expand(data[index])', 'oops'), 'oops is not defined'],
  ])('that %s', async ([, makeList, line]) => {
    const { code, stderr, pcm } = await decode(call(), '--codecs-xml', makeList());
    expect(stderr).toMatch(/^acodec: warning: .*\n$/);
    expect(stderr).toContain(line);
    expect(code).toBe(0);
    expectSameSound(pcm, referencePcm(call()));
  });

  test('or, when forced, fails with that line; list-codecs shows it too', async () => {
    const flags = ['--codecs-xml', pluginList('export {}')];
    const { code, stderr } = await acodec(['play', ...SILENTLY, ...flags, '--codec', EXAMPLE_NAME, call()]);
    expect(stderr).toMatch(/^acodec: .*plugin\.mjs must export a function as its default\n$/);
    expect(code).toBe(1);
    const [listed] = JSON.parse((await acodec(['list-codecs', '--json', ...flags])).stdout);
    expect(listed).toMatchObject({ available: false, reason: expect.stringContaining('must export a function') });
  });
});

test("a plugin's stray timer does not keep a command from ending", async () => {
  const list = editedExample(['const NAME', 'setInterval(() => {}, 1000); const NAME']);
  const { code, stdout } = await acodec(['probe', '--codecs-xml', list, call()]);
  expect([code, stdout]).toEqual([0, expect.stringContaining(EXAMPLE_NAME)]);
});

afterEach(() => void vi.useRealTimers());

test('a plugin that never answers is given up on', async () => {
  vi.useFakeTimers();
  const attempt = new PluginGuard('/p.mjs', () => undefined).attempt('while loading', () => new Promise(() => {}));
  vi.advanceTimersByTime(10_000);
  await expect(attempt).rejects.toThrow('the plugin /p.mjs did not answer for 10 s while loading');
});
