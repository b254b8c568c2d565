import { finishWith, setUp } from './set-up.js';

// The real sinks are tested against a private PulseAudio server.
const SOUND = ['pulseaudio', 'pulseaudio-utils', 'libasound2-plugins', 'procps'];
// The window is tested on a private X server with a window manager.
const WINDOW = ['xvfb', 'openbox', 'xdotool', 'libsdl2-2.0-0', 'libpangocairo-1.0-0', 'fonts-dejavu-core'];
// Recordings are tried in other players.
const PLAYERS = ['mpv', 'chromium'];
// Completion is tried in the shells themselves, and pictures in tmux.
const SHELLS = ['zsh', 'fish', 'tmux'];
// The HTTPS tests make their own certificate.
setUp([...SOUND, ...WINDOW, ...PLAYERS, ...SHELLS, 'openssl']);
finishWith('node_modules/vitest/vitest.mjs', ['run', ...process.argv.slice(2)]);
