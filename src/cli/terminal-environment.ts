// For the commands that own the terminal while their pipeline runs: play and record.
import type { MediaCodecList } from '../codec/list/media-codec-list.js';
import { systemClock as clock } from '../foundation/clock.js';
import type { CodecEnvironment } from '../omx/omx-node.js';
import { Terminal } from '../output/terminal/terminal.js';
import { warningLine, type CommonOptions } from './command.js';
import { createTracer } from './create-tracer.js';

const TRACE_PANE_ROWS = 8;

export function openTerminal({ trace }: CommonOptions, { keysFromStdin = true } = {}): Terminal {
  return Terminal.open({ keysFromStdin, logRows: trace ? TRACE_PANE_ROWS : undefined });
}

export function warnerOn(terminal: Terminal): (message: string) => void {
  return (message) => terminal.log(warningLine(message));
}

/** Its trace and the faults of its plugins go to the terminal's log. It creates the trace file. */
export async function terminalEnvironment(
  options: CommonOptions,
  codecList: MediaCodecList,
  terminal: Terminal,
): Promise<CodecEnvironment> {
  const warn = warnerOn(terminal);
  const master = codecList.createMaster(warn);
  return { clock, master, tracer: await createTracer(options, (line) => terminal.log(line), warn) };
}
