import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { until } from './acodec.js';
import { scratchPath } from './fixtures.js';

/** No frames around windows, so that all that is not black is a window's content. Alt+F4 does what a close button does. */
const WINDOW_MANAGER_CONFIG = `<openbox_config xmlns="http://openbox.org/3.4/rc">
  <theme><keepBorder>no</keepBorder></theme>
  <keyboard><keybind key="A-F4"><action name="Close"/></keybind></keyboard>
  <mouse><context name="Client"><mousebind button="Left" action="Press"><action name="Focus"/></mousebind></context></mouse>
  <applications><application class="*"><decor>no</decor></application></applications>
</openbox_config>`;

/** A private X server with a window manager. */
export async function startDisplay(width, height) {
  const config = scratchPath('rc.xml');
  const folder = dirname(config);
  writeFileSync(config, WINDOW_MANAGER_CONFIG);
  const flags = `-displayfd 1 -nolisten tcp -nocursor -noreset -screen 0 ${width}x${height}x24 -fbdir`.split(' ');
  const server = spawn('Xvfb', [...flags, folder], { stdio: ['ignore', 'pipe', 'ignore'] });
  const env = { DISPLAY: `:${String(await once(server.stdout, 'data')).trim()}`, WAYLAND_DISPLAY: '' };
  const options = { env: { ...process.env, ...env, HOME: folder } };
  const manager = spawn('openbox', ['--config-file', config, '--startup', 'touch ready'], {
    ...options,
    cwd: folder,
    stdio: 'ignore',
  });
  await until(() => existsSync(join(folder, 'ready')));
  return {
    env,
    xdotool: async (command) => (await promisify(execFile)('xdotool', command.split(' '), options)).stdout.trim(),

    /** The box around everything that is not black, with its RGB bytes. */
    screenshot() {
      // The server keeps its screen in a file: a header, then blue, green, red and a spare byte for each pixel.
      const screen = readFileSync(join(folder, 'Xvfb_screen0')).subarray(-width * height * 4);
      let [left, top, right, bottom] = [width, height, -1, -1];
      for (let at = 0; at < width * height; at++) {
        if (screen.readUIntLE(at * 4, 3) === 0) continue;
        bottom = Math.floor(at / width);
        left = Math.min(left, at % width);
        right = Math.max(right, at % width);
        top = Math.min(top, bottom);
      }
      const rgb = [];
      for (let y = top; y <= bottom; y++) {
        for (let at = (y * width + left) * 4; at <= (y * width + right) * 4; at += 4) {
          rgb.push(screen[at + 2], screen[at + 1], screen[at]);
        }
      }
      return { width: Math.max(0, right - left + 1), height: Math.max(0, bottom - top + 1), rgb };
    },

    async stop() {
      for (const child of [manager, server]) if (child.kill()) await once(child, 'exit');
    },
  };
}
