import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildCli } from './build-cli.js';
import { buildLibrary } from './build-library.js';
import { buildWasm } from './build-wasm.js';
import { root } from './set-up.js';

await buildLibrary();
const built = ['lib', ...(await buildCli()), ...(await buildWasm())];
for (const name of readdirSync(join(root, 'dist'))) {
  if (!built.includes(name)) rmSync(join(root, 'dist', name), { recursive: true });
}
