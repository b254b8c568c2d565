import { build } from 'esbuild';
import { root } from './set-up.js';

/** Bundles the library entry into dist/lib/. */
export async function buildLibrary() {
  await build({
    absWorkingDir: root,
    entryPoints: ['src/index.ts'],
    outdir: 'dist/lib',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    logLevel: 'warning',
  });
}
