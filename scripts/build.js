import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { root } from './set-up.js';

const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: {
    cli: 'src/cli/main.ts',
    'png-worker': 'src/cli/player/png-worker.ts',
    'panel-worker': 'src/cli/ui/panel-worker.ts',
    'speaker-child': 'src/output/audio/speaker-child.ts',
    'window-child': 'src/output/sdl/window-child.ts',
  },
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

for (const name of readdirSync(join(root, 'dist'))) {
  if (!(`dist/${name}` in metafile.outputs)) rmSync(join(root, 'dist', name), { recursive: true });
}
