import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

const runs = (command, ...args) => spawnSync(command, args, { stdio: 'ignore' }).status === 0;
const hasDebianPackage = (name) =>
  spawnSync('dpkg-query', ['-W', '-f=${Status}', name], { encoding: 'utf8' }).stdout?.includes('ok installed');
const say = (text) => console.error(`acodec set-up: ${text}`);

/** Runs a step with its output on stderr, and gives up if it fails. */
export function step(command, args) {
  const shell = process.platform === 'win32' && command === 'npm';
  if (spawnSync(command, args, { cwd: root, stdio: ['inherit', 2, 2], shell }).status === 0) return;
  say(`"${command} ${args.join(' ')}" failed`);
  process.exit(1);
}

function installSystemPackages(debianExtras) {
  const needsFfmpeg = !process.env.ACODEC_FFMPEG && !runs('ffmpeg', '-version');
  if (runs('apt-get', '--version')) {
    // speaker is compiled against ALSA when npm installs it.
    const wanted = ['libasound2-dev', 'g++', 'make', 'python3', ...debianExtras];
    const missing = [...(needsFfmpeg ? ['ffmpeg'] : []), ...wanted.filter((name) => !hasDebianPackage(name))];
    if (missing.length === 0) return;
    const sudo = process.getuid() === 0 ? [] : ['sudo'];
    say(`installing with ${[...sudo, 'apt-get'].join(' ')}: ${missing.join(' ')}`);
    const [command, ...prefix] = [...sudo, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq'];
    step(command, [...prefix, 'update']);
    step(command, [...prefix, 'install', '-y', '--no-install-recommends', ...missing]);
  } else if (needsFfmpeg && runs('brew', '--version')) {
    say('installing with brew: ffmpeg');
    step('brew', ['install', 'ffmpeg']);
  } else if (needsFfmpeg) {
    say("install ffmpeg 4.4 or later with your system's package manager, then run this again");
    process.exit(1);
  }
}

function installNodePackages() {
  const stamp = join(root, 'node_modules', '.acodec-lock');
  const lock = createHash('sha1')
    .update(readFileSync(join(root, 'package-lock.json')))
    .digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lock) return;
  say('installing npm packages');
  step('npm', ['ci', '--include=dev']);
  writeFileSync(stamp, lock);
}

/**
 * Installs the npm packages if they are missing, saying so first, and builds. Only a caller that gives `debianPackages`,
 * as the tests do, has system packages installed: those, and ffmpeg.
 */
export function setUp(debianPackages) {
  if (debianPackages) installSystemPackages(debianPackages);
  installNodePackages();
  step(process.execPath, ['scripts/build.js']);
}

/** Hands the terminal to a Node script, and exits as it does. */
export function finishWith(script, args, cwd = root) {
  // The script has its own answer to Ctrl+C.
  process.on('SIGINT', () => {});
  process.exit(spawnSync(process.execPath, [join(root, script), ...args], { cwd, stdio: 'inherit' }).status ?? 1);
}
