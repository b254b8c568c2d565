import { execa, type Options, type ResultPromise } from 'execa';
import { ChildReaper } from './child-reaper.js';

const BASE_OPTIONS = { buffer: false, reject: false, windowsHide: true } as const;

export type Child = ResultPromise<typeof BASE_OPTIONS & Pick<Options, 'stdio' | 'env'>>;

const running = new Set<Child>();
const reaper = new ChildReaper();
const tellReaper = (): void => reaper.watch([...running].flatMap(({ pid }) => pid ?? []));

process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
  reaper.stop();
});

/**
 * Starts a long-lived child, which is killed when this process ends, in whatever way. Awaiting it never rejects.
 *
 * It gets its own process group, so that the terminal's Ctrl+C reaches acodec alone.
 */
export function spawnChild(file: string, args: readonly string[], options: Pick<Options, 'stdio' | 'env'>): Child {
  const child: Child = execa(file, args, { ...options, ...BASE_OPTIONS, detached: process.platform !== 'win32' });
  running.add(child);
  tellReaper();
  void child.finally(() => {
    running.delete(child);
    tellReaper();
  });
  return child;
}
