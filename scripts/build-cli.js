import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build, transform } from 'esbuild';
import { root } from './set-up.js';

// Names stay, for profiles.
const COMPACT = { target: 'node20', minifyWhitespace: true, lineLimit: 200, logLevel: 'warning' };
const COMMON = {
  ...COMPACT,
  absWorkingDir: root,
  bundle: true,
  platform: 'node',
  // Native addons, packages that read their own files at run time, and a debugger that ink may ask for.
  external: ['koffi', 'speaker', 'react-devtools-core', 'pino', 'fluent-ffmpeg'],
  define: { 'process.env.NODE_ENV': '"production"' },
};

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

/** Each dynamic import becomes a chunk, so a command loads only what it uses. */
async function buildCommands() {
  const folder = join(root, 'dist', 'cli');
  const { outputFiles } = await build({
    ...COMMON,
    entryPoints: ['src/cli/main.ts'],
    outdir: folder,
    splitting: true,
    format: 'esm',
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
    format: 'cjs',
    define: { BUILD_ID: JSON.stringify(createHash('sha1').update(chunks.join()).digest('hex').slice(0, 12)) },
  });
  return ['cli', 'launcher.cjs'];
}

/** Each NAME-worker.ts and NAME-child.ts starts a thread or a process, and becomes a file of that name in dist/. */
async function buildHelpers() {
  const paths = ['src', 'plugins']
    .flatMap((top) => readdirSync(join(root, top), { recursive: true }).map((path) => join(top, path)))
    .filter((path) => /-(worker|child)\.ts$/.test(path));
  const { metafile } = await build({
    ...COMMON,
    entryPoints: Object.fromEntries(paths.map((path) => [basename(path, '.ts'), path])),
    outdir: 'dist',
    splitting: true,
    format: 'esm',
    // Bundled CommonJS packages still call require() for Node's own modules.
    banner: {
      js: "import { createRequire as createBundleRequire } from 'node:module'; const require = createBundleRequire(import.meta.url);",
    },
    metafile: true,
  });
  return Object.keys(metafile.outputs).map((path) => basename(path));
}

/** Bundles the command line into dist/, and gives the names of its files. */
export async function buildCli() {
  return [...(await buildHelpers()), ...(await buildCommands())];
}
