import { finishWith, setUp } from './set-up.js';

// Real sinks and capture are tested against private PulseAudio and X servers, and recordings in other players.
const SERVERS_AND_PLAYERS = ['pulseaudio', 'pulseaudio-utils', 'libasound2-plugins', 'procps', 'xvfb', 'mpv', 'chromium'];
const WINDOW = ['openbox', 'xdotool', 'libsdl2-2.0-0', 'libpangocairo-1.0-0', 'fonts-dejavu-core'];
setUp([...SERVERS_AND_PLAYERS, ...WINDOW]);
finishWith('node_modules/vitest/vitest.mjs', ['run', ...process.argv.slice(2)]);
