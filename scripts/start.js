import { join } from 'node:path';
import { finishWith, root, setUp } from './set-up.js';

setUp();
const args = process.argv.slice(2);
// npm runs scripts in the project's folder, but file names are meant from where the user stands.
finishWith('bin/acodec.js', args.length > 0 ? args : ['play', join(root, 'scripts', 'demo.mp4')], process.env.INIT_CWD);
