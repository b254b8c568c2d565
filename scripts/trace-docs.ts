// Makes docs/sequences.md and docs/timeline.png from a real run. After a build: npx tsx scripts/trace-docs.ts
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { packagePath } from '../src/foundation/package-path.js';
import { childrenOf, LAUNCHER, until } from '../test/support/acodec.js';
import { openTracePage, startBrowser } from '../test/support/browser.js';
import { fixture, scratchPath } from '../test/support/fixtures.js';

const INTRODUCTION = `# Sequences

How a codec starts, and the round of one input and one output buffer. This is the output of
[\`acodec trace --format mermaid\`](tracing.md#mermaid) for one run, so its times are only examples.
\`npx tsx scripts/trace-docs.ts\` writes this page.`;

const clip = fixture(
  'film.mp4',
  '-f lavfi -i testsrc2=s=640x360:r=30,noise=alls=20:allf=t -f lavfi -i sine=r=48000 -t 8 -ac 2 -c:v libx264 -preset veryfast -b:v 8M -g 30 -pix_fmt yuv420p -c:a aac',
);
const trace = scratchPath('run.jsonl');
const flags = ['--vo', 'blocks', '--ao', 'null', '--codec', 'OMX.ffmpeg.h264.decoder', '--trace-file', trace];
const player = spawn(process.execPath, [LAUNCHER, 'play', ...flags, clip], { stdio: 'ignore' });

// The picture shows a stall, so the decoder is stopped after two seconds of video.
await until(() => existsSync(trace) && readFileSync(trace, 'utf8').split('"event":"frame"').length > 60);
for (const { pid, command } of childrenOf(player.pid)) if (command.includes('rawvideo')) process.kill(pid, 'SIGSTOP');
await once(player, 'exit');

const convert = (...args: string[]): Buffer => execFileSync(process.execPath, [LAUNCHER, 'trace', trace, ...args]);
writeFileSync(packagePath('docs', 'sequences.md'), `${INTRODUCTION}\n\n${convert('--format', 'mermaid')}`);

const html = scratchPath('run.html');
convert('-o', html);
const browser = await startBrowser();
const { page } = await openTracePage(browser, html, { viewport: { width: 1200, height: 1270 } });
await page.screenshot({ path: packagePath('docs', 'timeline.png') });
await browser.close();
