import { execFile } from 'node:child_process';

/** It only has to end a hang. */
const TIMEOUT_MS = 600_000;

/** What `npm run` says of the checkout would mislead an npm that runs elsewhere, and its PATH would lend the checkout's tools. */
function outsideEnv() {
  const kept = Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name),
  );
  const path = process.env.PATH.split(':').filter((folder) => !folder.endsWith('node_modules/.bin'));
  return { ...Object.fromEntries(kept), PATH: path.join(':') };
}

/** Gives a command's standard output, or rejects with all that it printed. */
export function run(cwd, command, args, env = {}) {
  return new Promise((resolve, reject) => {
    execFile(command, args, { cwd, env: { ...outsideEnv(), ...env }, timeout: TIMEOUT_MS }, (error, stdout, stderr) => {
      if (error) reject(new Error(`${command} ${args.join(' ')}, in ${cwd}:\n${stdout}${stderr || error.message}`));
      else resolve(stdout);
    });
  });
}
