// Installs acodec outside the checkout in each way that users do, and uses it there.
import assert from 'node:assert/strict';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from '../set-up.js';
import { run } from './run.js';
import { checkTypes, makeClip, useInstalled } from './use-installed.js';

const NODE_MAJORS = [20, 22, 24];
const scratch = mkdtempSync(join(tmpdir(), 'acodec-install-'));
process.env.XDG_CACHE_HOME = join(scratch, 'cache');
process.env.XDG_CONFIG_HOME = join(scratch, 'config');

async function check(title, work) {
  const startMs = performance.now();
  const result = await work();
  console.log(`ok  ${title} (${Math.round((performance.now() - startMs) / 1000)} s)`);
  return result;
}

/** A repository with the files as they stand, committed or not, and nothing that was built. */
async function snapshot() {
  const folder = join(scratch, 'source');
  const paths = (await run(root, 'git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'])).split('\0');
  for (const path of paths.filter((each) => each && existsSync(join(root, each))))
    cpSync(join(root, path), join(folder, path));
  const identity = ['-c', 'user.name=acodec', '-c', 'user.email=acodec@localhost', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'Snapshot']])
    await run(folder, 'git', args);
  return folder;
}

async function pack(source) {
  symlinkSync(join(root, 'node_modules'), join(source, 'node_modules'));
  // The git install compiles the WebAssembly afresh, and once is enough.
  if (existsSync(join(root, '.cache/wasm')))
    cpSync(join(root, '.cache/wasm'), join(source, '.cache/wasm'), { recursive: true });
  return join(source, (await run(source, 'npm', ['pack'])).trim().split('\n').at(-1));
}

/** Gives the folder of a new project that has installed these. */
async function project(name, args, env) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  await run(folder, 'npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...args], env);
  return folder;
}

async function checkTarball(tarball, clip) {
  const { devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const bare = await check('the tarball installs with --ignore-scripts, and its types resolve', async () => {
    const folder = await project('bare', [
      '--ignore-scripts',
      tarball,
      `@types/node@${devDependencies['@types/node']}`,
    ]);
    await checkTypes(folder);
    return folder;
  });
  for (const major of NODE_MAJORS) {
    await check(`it works on Node ${major}`, async () => {
      const isRunning = process.versions.node.startsWith(`${major}.`);
      const bin = isRunning
        ? dirname(process.execPath)
        : join(await project(`node-${major}`, [`node@${major}`]), 'node_modules/node/bin');
      const env = { PATH: `${bin}:${process.env.PATH}` };
      assert.match(await run(bare, 'node', ['--version'], env), new RegExp(`^v${major}\\.`));
      await useInstalled(bare, clip, env);
    });
  }
  await check('it installs and works with no compiler, and so without speaker', async () => {
    const folder = await project('no-compiler', [tarball], { CC: 'false', CXX: 'false' });
    assert(!existsSync(join(folder, 'node_modules/speaker')), 'speaker was built after all');
    await useInstalled(folder, clip);
  });
}

function checkGit(source, clip) {
  return check('it installs from a git URL, and works, with its types', async () => {
    const folder = await project('git', [`git+${pathToFileURL(source).href}`, '@types/node@20']);
    await useInstalled(folder, clip);
    await checkTypes(folder);
  });
}

try {
  const [source, clip] = await Promise.all([snapshot(), makeClip(scratch)]);
  const packing = check('npm pack', () => pack(source));
  // Neither may still be running when the scratch folder goes.
  const outcomes = await Promise.allSettled([
    packing.then((tarball) => checkTarball(tarball, clip)),
    checkGit(source, clip),
  ]);
  for (const { reason } of outcomes.filter(({ status }) => status === 'rejected')) {
    console.error(`FAILED  ${reason.message}`);
    process.exitCode = 1;
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
