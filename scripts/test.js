import { finishWith, setUp } from './set-up.js';

// The real sinks are tested against a private PulseAudio server.
setUp(['pulseaudio', 'pulseaudio-utils', 'libasound2-plugins', 'procps']);
finishWith('node_modules/vitest/vitest.mjs', ['run', ...process.argv.slice(2)]);
