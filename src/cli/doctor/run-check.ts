import { createInterface } from 'node:readline';
import type { Duplex } from 'node:stream';
import { spawnChild } from '../../foundation/child-process.js';
import { packagePath } from '../../foundation/package-path.js';
import { US_PER_MS, US_PER_SECOND } from '../../foundation/time.js';
import { waitAtMost } from '../../foundation/wait-at-most.js';
import type { CheckName } from './doctor-child.js';
import { fromMessage, type CheckOptions, type Finding } from './finding.js';

/** For a child to take its own children down. One that is stuck in a library never does. */
const GRACE_MS = 1000;
const MAX_TIMER_MS = 2 ** 31 - 1;

export interface RunOptions extends CheckOptions {
  readonly timeoutUs: number;
  /** Resolves when the user has interrupted. */
  readonly interrupted: Promise<unknown>;
}

/** Runs a check in a process of its own. A hang, a crash or an error is one more finding, with `remedy`. */
export async function runCheck(name: CheckName, remedy: string, options: RunOptions): Promise<Finding[]> {
  const { codecsXml, timeoutUs, interrupted } = options;
  const args = [packagePath('dist', 'doctor-child.js'), name, JSON.stringify({ codecsXml })];
  const child = spawnChild(process.execPath, args, { stdio: ['pipe', 'ignore', 'ignore', 'pipe'] });
  const [input, , , answers] = child.pipes as [Duplex, undefined, undefined, Duplex];
  const findings: Finding[] = [];
  const ending = new Promise<string | undefined>((resolve) => {
    createInterface(answers).on('line', (line) => {
      const { finding, failure } = JSON.parse(line) as { finding?: Finding; failure?: string };
      if (finding) findings.push(finding);
      else resolve(failure);
    });
    void child.ended.then(({ signal, exitCode }) =>
      resolve(`the check crashed (${signal ?? `exit code ${exitCode ?? 1}`})`),
    );
  });
  const outcome: { failure?: string } = { failure: `no answer within ${timeoutUs / US_PER_SECOND} s` };
  const ended = ending.then((cause) => (outcome.failure = cause));
  await waitAtMost(Math.min(timeoutUs / US_PER_MS, MAX_TIMER_MS), Promise.race([ended, interrupted]));
  // Taken now, since what the child says while it is being ended does not count.
  const result = [...findings];
  if (outcome.failure !== undefined) result.push(fromMessage(name, 'problem', outcome.failure, remedy));

  input.end();
  await waitAtMost(GRACE_MS, child.ended);
  killGroup(child.pid);
  child.kill();
  return result;
}

/** The queries to ffmpeg run in the child's process group, and would outlive it. */
function killGroup(leader: number | undefined): void {
  try {
    if (leader !== undefined) process.kill(-leader, 'SIGKILL');
  } catch {
    // It is empty, or this system has no groups.
  }
}
