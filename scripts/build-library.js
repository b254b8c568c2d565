import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { BUNDLING, REQUIRE_BANNER } from './bundling.js';
import { root } from './set-up.js';

/** Bundles the library entry into dist/lib/. Its type declarations are made only for a package: see prepare.js. */
export async function buildLibrary() {
  const { metafile } = await build({
    ...BUNDLING,
    entryPoints: ['src/index.ts'],
    outdir: 'dist/lib',
    banner: REQUIRE_BANNER,
  });
  for (const name of readdirSync(join(root, 'dist/lib'))) {
    if (name.endsWith('.js') && !(`dist/lib/${name}` in metafile.outputs)) rmSync(join(root, 'dist/lib', name));
  }
}
