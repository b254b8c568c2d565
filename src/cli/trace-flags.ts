import { InvalidArgumentError, Option, type Command } from 'commander';
import { TRACE_LAYERS, type TraceLayer } from '../trace/tracer.js';
import type { CommonOptions } from './command.js';
import { suggestion } from './suggest.js';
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

/** The flags that narrow and widen --trace, for a command that runs a pipeline. */
export function withTraceDetail(command: Command): Command {
  return command
    .addOption(
      new Option('--trace-layers <list>', 'print only these layers, such as ACodec,OMX')
        .argParser(parseLayers)
        .implies({ trace: true }),
    )
    .addOption(
      new Option('--trace-buffers', 'print buffer hand-overs, frames and the clock too').implies({ trace: true }),
    )
    .option('--trace-messages', 'add looper messages to --trace and --trace-file')
    .hook('preAction', () => {
      const { traceMessages, traceFile } = command.opts<CommonOptions>();
      if (traceMessages && traceFile === undefined) command.setOptionValue('trace', true);
    });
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

function parseLayers(list: string, earlier: readonly TraceLayer[] | undefined): TraceLayer[] {
  const layers = list.split(',').map((name) => {
    const layer = TRACE_LAYERS.find((known) => known.toLowerCase() === name.trim().toLowerCase());
    if (layer) return layer;
    throw new InvalidArgumentError(`The layers are ${TRACE_LAYERS.join(', ')}.${suggestion(name, TRACE_LAYERS)}`);
  });
  return [...(earlier ?? []), ...layers];
}
