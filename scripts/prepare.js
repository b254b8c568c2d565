// Makes all that a package holds. npm runs it before packing, and when it installs from git.
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, step } from './set-up.js';

// `npm install --global` runs this without first installing the tools that it needs.
if (!existsSync(join(root, 'node_modules/esbuild'))) {
  step('npm', ['ci', '--include=dev', '--ignore-scripts', '--global=false', '--prefix', root]);
}
step(process.execPath, ['scripts/build.js']);
rmSync(join(root, 'dist/lib/types'), { recursive: true, force: true });
step(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.library.json']);
const { bundledLicences } = await import('./bundled-licences.js');
writeFileSync(join(root, 'dist/THIRD-PARTY-LICENSES.txt'), await bundledLicences());
