import type { Terminal } from '../output/terminal/terminal.js';
import { ExitCode } from './command.js';

/** An interruption must end the process even if something in it is stuck. */
const PATIENCE_MS = 10_000;

export interface Quit {
  readonly signal: AbortSignal;
  /** As the user's wish, and no interruption. */
  readonly request: () => void;
  /** As Ctrl+C does. */
  readonly interrupt: () => void;
}

/** Aborts with the exit code as its reason. A second interruption does not wait for the orderly way out. */
export function listenForQuit(terminal: Terminal): Quit {
  const controller = new AbortController();
  const interrupt = (): void => {
    if (controller.signal.aborted) process.exit(ExitCode.INTERRUPTED);
    controller.abort(ExitCode.INTERRUPTED);
    setTimeout(interrupt, PATIENCE_MS).unref();
  };
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT']) process.on(signal, interrupt);
  terminal.onGone(() => controller.abort(ExitCode.INTERRUPTED));
  terminal.onKey((key) => {
    if (key === 'ctrl+c') interrupt();
  });
  return { signal: controller.signal, interrupt, request: () => controller.abort(ExitCode.DONE) };
}
