// Makes all that a package holds. npm runs it before packing, and when it installs from git.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundledLicences } from './bundled-licences.js';
import { root, step } from './set-up.js';

step(process.execPath, ['scripts/build.js']);
rmSync(join(root, 'dist/lib/types'), { recursive: true, force: true });
step(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.library.json']);
writeFileSync(join(root, 'dist/THIRD-PARTY-LICENSES.txt'), await bundledLicences());
