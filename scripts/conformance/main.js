import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setUp } from '../set-up.js';
import { judgeFile, VERDICTS } from './compare.js';

const [named, pattern = ''] = process.argv.slice(2);
const folder = resolve(process.env.INIT_CWD ?? '.', named ?? '');
if (named === undefined || !statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
  console.error('Usage: npm run conformance -- FOLDER [PATTERN]');
  process.exit(2);
}
setUp([]);

const isFile = (name) => statSync(join(folder, name), { throwIfNoEntry: false })?.isFile();
const names = readdirSync(folder, { recursive: true })
  .filter((name) => isFile(name) && new RegExp(pattern).test(name))
  .sort();
const counts = Object.fromEntries(VERDICTS.map((verdict) => [verdict, 0]));

async function work() {
  for (let name; (name = names.shift()) !== undefined;) {
    const scratch = mkdtempSync(join(tmpdir(), 'acodec-conformance-'));
    const { verdict, notes } = await judgeFile(join(folder, name), scratch).finally(() =>
      rmSync(scratch, { recursive: true }),
    );
    counts[verdict]++;
    console.log(`${verdict.padEnd(8)} ${name}: ${notes.join('; ')}`.replace(/\p{Cc}/gu, '\ufffd'));
  }
}

await Promise.all(Array.from({ length: availableParallelism() }, work));
console.log(
  Object.entries(counts)
    .map(([verdict, count]) => `${count} ${verdict.toLowerCase()}`)
    .join(', '),
);
process.exit(counts.FAILED > 0 ? 1 : 0);
