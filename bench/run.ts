// `npm run bench`: the comparison with other players, or any other benchmark in this folder by its name.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { packagePath } from '../src/foundation/package-path.js';
import { compare, ROWS } from './peers/compare.js';

const FOLDER = packagePath('bench');
const BENCHMARKS = readdirSync(FOLDER)
  .filter((name) => name.endsWith('.ts') && name !== 'run.ts')
  .map((name) => basename(name, '.ts'));

/** In a process of its own, since each counts the CPU time of its children. True if it passed. */
function runBenchmark(name: string, args: string[] = []): boolean {
  console.log(`\n${name}`);
  const command = [...process.execArgv, join(FOLDER, `${name}.ts`), ...args];
  return spawnSync(process.execPath, command, { stdio: 'inherit' }).status === 0;
}

function parseRuns(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It takes a whole number above 0.');
  return Number(text);
}

async function runComparison(): Promise<boolean> {
  const command = new Command('npm run bench --')
    .argument('[names...]', `rows of the comparison (${Object.keys(ROWS).join(', ')}), or all`)
    .option('--runs <count>', 'how often to repeat each measurement', parseRuns)
    .option('--clip <file>', 'play the first 10 s of this file in place of the generated clip')
    .addHelpText('after', `\nOther benchmarks, which take their own arguments: ${BENCHMARKS.join(', ')}`)
    .showHelpAfterError()
    .parse();
  const isAll = command.args.includes('all');
  const names = isAll ? Object.keys(ROWS) : command.args;
  for (const name of names) if (!Object.hasOwn(ROWS, name)) command.error(`error: nothing is called ${name}`);
  const holds = await compare(names, command.opts());
  return [holds, ...(isAll ? BENCHMARKS.map((name) => runBenchmark(name)) : [])].every(Boolean);
}

const [first = '', ...rest] = process.argv.slice(2);
const passed = BENCHMARKS.includes(first) ? runBenchmark(first, rest) : await runComparison();
process.exitCode = passed ? 0 : 1;
