import { Option, type Command } from 'commander';
import { parseTime } from './time-text.js';

const TRACE_VIEWS = ['summary', 'mermaid', 'perfetto', 'html'] as const;

export type TraceView = (typeof TRACE_VIEWS)[number];

export interface TraceCommandOptions {
  readonly format?: TraceView;
  readonly output?: string;
  readonly force?: boolean;
  readonly from?: number;
  readonly to?: number;
}

/** Those of `acodec trace`. */
export function addTraceCommandFlags(command: Command): Command {
  return command
    .argument('<file>', 'what --trace-file wrote, or - for standard input')
    .addOption(
      new Option('--format <view>', 'what to make (default: by the extension of -o, else summary)').choices(
        TRACE_VIEWS,
      ),
    )
    .option('-o, --output <file>', 'write here instead of to standard output')
    .option('--force', 'replace the output if it exists')
    .option('--from <time>', 'leave out what happened before this time of the trace', parseTime)
    .option('--to <time>', 'leave out what happened after it', parseTime);
}
