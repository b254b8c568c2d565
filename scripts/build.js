import { readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { buildLibrary } from './build-library.js';
import { buildWasm } from './build-wasm.js';
import { root } from './set-up.js';

/** Each NAME-worker.ts and NAME-child.ts starts a thread or a process, and becomes a file of that name in dist/. */
const helperEntries = Object.fromEntries(
  ['src', 'plugins']
    .flatMap((top) => readdirSync(join(root, top), { recursive: true }).map((path) => join(top, path)))
    .filter((path) => /-(worker|child)\.ts$/.test(path))
    .map((path) => [basename(path, '.ts'), path]),
);

const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: { cli: 'src/cli/main.ts', ...helperEntries },
  outdir: 'dist',
  bundle: true,
  // Each dynamic import becomes a chunk, so a command loads only what it uses.
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // Native addons, packages that read their own files at run time, and a debugger that ink may ask for.
  external: ['koffi', 'speaker', 'react-devtools-core', 'pino', 'fluent-ffmpeg'],
  define: { 'process.env.NODE_ENV': '"production"' },
  // Bundled CommonJS packages still call require() for Node's own modules.
  banner: {
    js: "import { createRequire as createBundleRequire } from 'node:module'; const require = createBundleRequire(import.meta.url);",
  },
  metafile: true,
  logLevel: 'warning',
});

await buildLibrary();
const wasmNames = await buildWasm();
for (const name of readdirSync(join(root, 'dist'))) {
  if (`dist/${name}` in metafile.outputs || wasmNames.includes(name) || name === 'lib') continue;
  rmSync(join(root, 'dist', name), { recursive: true });
}
