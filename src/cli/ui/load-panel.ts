import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { describeError } from '../../foundation/errors.js';
import { packagePath } from '../../foundation/package-path.js';
import type { Terminal } from '../../output/terminal/terminal.js';
import { warningLine } from '../command.js';
import { InkPanel } from './ink-panel.js';
import type { Panel, PanelName, PanelProps } from './panel.js';

/**
 * Starts ink on a thread of its own, since loading it takes longer than a sink's queue lasts. Undefined if that fails,
 * as it does where WebAssembly is turned off: the plain status then stays.
 */
export async function loadPanel<Name extends PanelName>(
  terminal: Terminal,
  name: Name,
): Promise<Panel<PanelProps[Name]> | undefined> {
  const worker = new Worker(packagePath('dist', 'panel-worker.js'), {
    workerData: name,
    // With DEV set, ink looks for a debugger.
    env: { ...process.env, DEV: '' },
    // Whatever it prints must not get past the Terminal.
    stdout: true,
    stderr: true,
    resourceLimits: { maxYoungGenerationSizeMb: 2 },
  });
  worker.on('error', (error) => {
    terminal.log(warningLine(`the full display is not available: ${describeError(error)}`));
  });
  return once(worker, 'message').then(
    () => new InkPanel(terminal, worker),
    () => undefined,
  );
}
