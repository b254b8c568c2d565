import { execa, type Options, type ResultPromise } from 'execa';

const BASE_OPTIONS = { buffer: false, reject: false, windowsHide: true } as const;

export type Child = ResultPromise<typeof BASE_OPTIONS & Pick<Options, 'stdio' | 'env'>>;

const running = new Set<Child>();

process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
});

/**
 * Starts a long-lived child, which is killed when this process exits. Awaiting it never rejects.
 *
 * It gets its own process group, so that the terminal's Ctrl+C reaches acodec alone. Nothing can kill it after a
 * SIGKILL of this process, so every child must also end by itself once its pipes close.
 */
export function spawnChild(file: string, args: readonly string[], options: Pick<Options, 'stdio' | 'env'>): Child {
  const child: Child = execa(file, args, { ...options, ...BASE_OPTIONS, detached: process.platform !== 'win32' });
  running.add(child);
  void child.finally(() => running.delete(child));
  return child;
}
