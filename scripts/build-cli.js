import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build, transform } from 'esbuild';
import { BUNDLING, HELPER_ENTRIES, REQUIRE_BANNER } from './bundling.js';
import { root } from './set-up.js';

/** Names stay, for profiles and for --trace-messages. */
const COMPACT = { target: BUNDLING.target, minifyWhitespace: true, lineLimit: 200 };
const COMMON = { ...BUNDLING, ...COMPACT };

/** Turns an ES module into the function that src/cli/launcher.ts compiles and calls. */
async function asFunction(esModule) {
  const { code } = await transform(esModule, {
    ...COMPACT,
    format: 'cjs',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'moduleUrl' },
  });
  return `(function (module, require, moduleUrl, launcherImport) {'use strict';${code}})`;
}

async function buildCommands() {
  const folder = join(root, 'dist', 'cli');
  const { outputFiles } = await build({
    ...COMMON,
    entryPoints: ['src/cli/main.ts'],
    outdir: folder,
    write: false,
  });
  const chunks = await Promise.all(outputFiles.map(({ text }) => asFunction(text)));
  mkdirSync(folder, { recursive: true });
  outputFiles.forEach(({ path }, index) => writeFileSync(path, chunks[index]));
  for (const name of readdirSync(folder)) {
    if (!outputFiles.some(({ path }) => basename(path) === name)) rmSync(join(folder, name));
  }
  await build({
    ...COMMON,
    entryPoints: ['src/cli/launcher.ts'],
    outfile: 'dist/launcher.cjs',
    splitting: false,
    format: 'cjs',
    define: { BUILD_ID: JSON.stringify(createHash('sha1').update(chunks.join()).digest('hex').slice(0, 12)) },
  });
  return ['cli', 'launcher.cjs'];
}

async function buildHelpers() {
  const { metafile } = await build({
    ...COMMON,
    entryPoints: HELPER_ENTRIES,
    entryNames: '[name]',
    outdir: 'dist',
    banner: REQUIRE_BANNER,
  });
  return Object.keys(metafile.outputs).map((path) => basename(path));
}

/** Bundles the command line into dist/, and gives the names of its files. */
export async function buildCli() {
  return [...(await buildHelpers()), ...(await buildCommands())];
}
