import { InvalidArgumentError, Option, type Command } from 'commander';
import { TRACE_LAYERS, type TraceLayer } from '../trace/tracer.js';
import type { CommonOptions } from './command.js';
import { suggestion } from './suggest.js';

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

function parseLayers(list: string, earlier: readonly TraceLayer[] | undefined): TraceLayer[] {
  const layers = list.split(',').map((name) => {
    const layer = TRACE_LAYERS.find((known) => known.toLowerCase() === name.trim().toLowerCase());
    if (layer) return layer;
    throw new InvalidArgumentError(`The layers are ${TRACE_LAYERS.join(', ')}.${suggestion(name, TRACE_LAYERS)}`);
  });
  return [...(earlier ?? []), ...layers];
}
