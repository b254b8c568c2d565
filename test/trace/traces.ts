import { readFileSync, writeFileSync } from 'node:fs';
import { packagePath } from '../../src/foundation/package-path.js';
import { acodec } from '../support/acodec.js';
import { fixture, scratchPath } from '../support/fixtures.js';

/** Five frames, as acodec traced them before it knew of frame, clock and end events. */
export const FIRST_VERSION = packagePath('test', 'trace', 'first-version.jsonl');
export const HOSTILE = '</script><img src=x onerror=alert(1)>;%%#`"\n```\x1b[2J\x9b\u202e';

export const clip = () =>
  fixture(
    'traced.mp4',
    '-f lavfi -i testsrc2=s=64x48:r=25 -f lavfi -i sine -t 1 -c:v libx264 -pix_fmt yuv420p -c:a aac',
  );

export const readEvents = (path) =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

export async function traceOfPlay(...flags) {
  const [path, stats] = [scratchPath('run.jsonl'), scratchPath('stats.json')];
  const outputs = ['--vo', 'null', '--ao', 'null', '--trace-file', path, '--stats', stats];
  const { stderr } = await acodec(['play', ...outputs, ...flags, clip()]);
  return { path, stderr, stats: JSON.parse(readFileSync(stats, 'utf8')) };
}

/** Markup and escapes wherever a trace has text. */
export function hostileTrace() {
  const [header, ...events] = readEvents(FIRST_VERSION);
  const spoilt = events.map((event) => ({
    ...event,
    id: HOSTILE,
    text: event.text && `${event.text}${HOSTILE}`,
    to: event.to === 'Loaded' ? HOSTILE : event.to,
  }));
  const origin = { atUs: events.at(-1).atUs, layer: HOSTILE, id: HOSTILE };
  const added = [
    { ...origin, event: 'stall', cause: HOSTILE, text: HOSTILE },
    { ...origin, event: 'message', what: HOSTILE, waitUs: 1, runUs: 1 },
  ];
  const path = scratchPath('<b>.jsonl');
  writeFileSync(path, [header, ...spoilt, ...added].map((event) => `${JSON.stringify(event)}\n`).join(''));
  return path;
}
