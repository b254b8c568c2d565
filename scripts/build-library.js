import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { root } from './set-up.js';

const { dependencies, optionalDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** What an installed acodec finds in node_modules. Every other package is bundled. */
export const INSTALLED_PACKAGES = Object.keys({ ...dependencies, ...optionalDependencies });

/** Bundles the library entry into dist/lib/. Its type declarations are made only for a package: see prepare.js. */
export async function buildLibrary() {
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: ['src/index.ts'],
    outdir: 'dist/lib',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    external: INSTALLED_PACKAGES,
    // Bundled CommonJS packages still call require() for Node's own modules.
    banner: {
      js: "import { createRequire as createBundleRequire } from 'node:module'; const require = createBundleRequire(import.meta.url);",
    },
    metafile: true,
    logLevel: 'warning',
  });
  for (const name of readdirSync(join(root, 'dist/lib'))) {
    if (name.endsWith('.js') && !(`dist/lib/${name}` in metafile.outputs)) rmSync(join(root, 'dist/lib', name));
  }
}
