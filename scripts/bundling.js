import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './set-up.js';

const { dependencies, optionalDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** Each starts a thread or a process, and becomes a file of its own name in dist/. */
export const HELPER_ENTRIES = ['src', 'plugins'].flatMap((top) => [`${top}/**/*-worker.ts`, `${top}/**/*-child.ts`]);

/** esbuild's options for every bundle. Where they split, each dynamic import is a chunk that loads when it is used. */
export const BUNDLING = {
  absWorkingDir: root,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // What an installed acodec finds in node_modules, and a debugger that ink may ask for.
  external: [...Object.keys({ ...dependencies, ...optionalDependencies }), 'react-devtools-core'],
  define: { 'process.env.NODE_ENV': '"production"' },
  metafile: true,
  logLevel: 'warning',
  logOverride: { 'empty-glob': 'silent' },
};

/** Bundled CommonJS packages still call require() for Node's own modules. */
export const REQUIRE_BANNER = {
  js: "import { createRequire as createBundleRequire } from 'node:module'; const require = createBundleRequire(import.meta.url);",
};
