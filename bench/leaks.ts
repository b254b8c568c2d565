// What 1,000 random seeks and 200 open-and-close cycles leave behind, on ffmpeg's components. Exits 1 on a leak.
import { setTimeout as sleep } from 'node:timers/promises';
import { movie } from '../test/support/clips.js';
import { playerExercises, resourcesInUse } from '../test/support/leak-check.js';

const ROUNDS = 4;
const [SEEKS, CYCLES] = [1000, 200];
/** What the queues hold varies by less. One frame kept each time would be far more. */
const MAX_GROWTH_KB = 1024;

const { open, seek, cycle, faults } = await playerExercises(movie('', 20), 'ffmpeg');
const rows = [];
const measure = async (after) => {
  rows.push({ after, ...(await resourcesInUse()) });
  return rows.at(-1);
};
const compare = (first, last, names) => {
  for (const name of names) if (last[name] > first[name]) faults.push(`more ${name} after ${last.after}`);
  if (last.dataKb > first.dataKb + MAX_GROWTH_KB) faults.push(`more memory after ${last.after}`);
};

await cycle(6);
const player = await open();
/** At the same place each time, so that the queues hold the same. */
const seekAndRest = async (count, seed, label) => {
  await seek(player, count, seed);
  await seek(player, 1, 1);
  await sleep(2000);
  return measure(label);
};
const beforeSeeks = await seekAndRest(50, 0, 'warming up, with a player open');
for (let round = 1; round <= ROUNDS; round++)
  await seekAndRest(SEEKS / ROUNDS, round, `${(round * SEEKS) / ROUNDS} seeks`);
compare(beforeSeeks, rows.at(-1), ['processes', 'descriptors']);
await player.release();

const beforeCycles = await measure('closing it');
for (let round = 1; round <= ROUNDS; round++) {
  await cycle(CYCLES / ROUNDS);
  await measure(`${(round * CYCLES) / ROUNDS} cycles`);
}
compare(beforeCycles, rows.at(-1), ['descriptors']);
if (rows.at(-1).processes > 0) faults.push('processes are left');

console.table(rows);
console.log(faults.join('\n') || 'no leak, warning or error');
process.exitCode = faults.length > 0 ? 1 : 0;
