import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

let root = process.env.ACODEC_TEST_SCRATCH;

function scratchRoot() {
  if (root === undefined) {
    const made = (root = mkdtempSync(join(tmpdir(), 'acodec-')));
    process.on('exit', () => rmSync(made, { recursive: true, force: true }));
  }
  return root;
}

/** A path in a new, empty folder that is removed after the run. */
export function scratchPath(name) {
  return join(mkdtempSync(join(scratchRoot(), 'case-')), name);
}

/** Arguments come as an array, or as a string that is split at spaces. */
export const words = (args) => (typeof args === 'string' ? args.trim().split(/\s+/) : args);

/** Runs the installed ffmpeg and gives its standard output. */
export function ffmpeg(args) {
  return execFileSync('ffmpeg', ['-v', 'error', '-nostdin', ...words(args)], { maxBuffer: 2 ** 30, stdio: 'pipe' });
}

let passthroughFlag;

/** The words that keep every frame and its time. The flag was renamed in ffmpeg 5.1, and the old name went in 9. */
export function passthrough() {
  passthroughFlag ??= /version n?(4\.|5\.0)/.test(ffmpeg('-version').toString()) ? '-vsync' : '-fps_mode';
  return `${passthroughFlag} passthrough`;
}

/** Runs ffprobe on a file and gives its JSON. */
export function ffprobe(path, args) {
  const output = execFileSync('ffprobe', ['-v', 'error', '-of', 'json', ...words(args), `file:${path}`], {
    maxBuffer: 2 ** 30,
    stdio: 'pipe',
  });
  return JSON.parse(output.toString());
}

/** Has ffmpeg make a file, once a run, and gives its path. Treat it as read-only. */
export function fixture(name, args) {
  const folder = join(scratchRoot(), createHash('md5').update(words(args).join('\0')).digest('hex'));
  const path = join(folder, name);
  if (!existsSync(path)) {
    const partial = scratchPath(name);
    ffmpeg([...words(args), `file:${partial}`]);
    mkdirSync(folder, { recursive: true });
    renameSync(partial, path);
  }
  return path;
}
