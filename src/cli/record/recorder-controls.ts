import type { Terminal } from '../../output/terminal/terminal.js';
import type { MediaRecorder } from '../../recorder/media-recorder.js';
import { ExitCode } from '../command.js';

/** A wrapper script passes on a signal that acodec has already had, and people press Ctrl+C twice. */
const REPEAT_GRACE_MS = 3000;

/**
 * Aborts when the recording is to stop, with the name of the signal as its reason, or '' if the user asked.
 * Only an interruption that comes well after the first gives up waiting for the file.
 */
export function listenForStop(terminal: Terminal): AbortSignal {
  const controller = new AbortController();
  let stoppedAtMs: number | undefined;
  const stop = (reason: string): void => {
    stoppedAtMs ??= performance.now();
    controller.abort(reason);
  };
  const interrupt = (): void => {
    if (performance.now() - (stoppedAtMs ?? Infinity) > REPEAT_GRACE_MS) process.exit(ExitCode.INTERRUPTED);
    stop('');
  };
  process.on('SIGINT', interrupt);
  for (const signal of ['SIGTERM', 'SIGHUP', 'SIGQUIT']) process.on(signal, () => stop(signal));
  terminal.onGone(() => stop('SIGHUP'));
  terminal.onKey((key) => {
    if (key === 'q' || key === 'Q') stop('');
    if (key === 'ctrl+c') interrupt();
  });
  return controller.signal;
}

/** Space pauses and resumes. So does stopping the job with Ctrl+Z, since nothing can be encoded meanwhile. */
export function attachRecorderControls(terminal: Terminal, recorder: MediaRecorder, onChanged: () => void): void {
  const setPaused = (paused: boolean): void => {
    if (recorder.state !== 'Recording') return;
    recorder[paused ? 'pause' : 'resume']();
    onChanged();
  };
  let wasPaused = false;
  terminal.onKey((key) => {
    if (key === 'space' || key === 'p') setPaused(!recorder.isPaused);
  });
  terminal.onSuspend(() => {
    wasPaused = recorder.isPaused;
    setPaused(true);
  });
  terminal.onResume(() => setPaused(wasPaused));
}
