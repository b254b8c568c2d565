import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { scratchPath } from './fixtures.js';

/** The path of an ffmpeg that runs these arms of a shell `case` on its arguments, and else the real one, `$real`. */
export function standInFfmpeg(arms) {
  const real = execFileSync('which', ['ffmpeg'], { encoding: 'utf8' }).trim();
  const path = scratchPath('ffmpeg');
  const script = `#!/bin/sh\nreal='${real}'\ncase "$*" in\n${arms}\n*) exec "$real" "$@";;\nesac\n`;
  writeFileSync(path, script, { mode: 0o755 });
  return path;
}
