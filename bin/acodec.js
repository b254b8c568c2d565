#!/usr/bin/env node
// CommonJS (see package.json beside it), since Node's ES module loader is slow to start.
// eslint-disable-next-line @typescript-eslint/no-require-imports
require('../dist/launcher.cjs');
