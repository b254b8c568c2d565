import { finishWith, setUp } from './set-up.js';

// Real sinks and capture are tested against private PulseAudio and X servers, and recordings in other players.
setUp(['pulseaudio', 'pulseaudio-utils', 'libasound2-plugins', 'procps', 'xvfb', 'mpv', 'chromium']);
finishWith('node_modules/vitest/vitest.mjs', ['run', ...process.argv.slice(2)]);
