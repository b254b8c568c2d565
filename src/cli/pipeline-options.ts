import type { MediaCodecList } from '../codec/list/media-codec-list.js';
import { systemClock as clock } from '../foundation/clock.js';
import { fileTracer, readableTracer } from '../trace/trace-outputs.js';
import type { Tracer } from '../trace/tracer.js';
import { UsageError, type CommonOptions } from './command.js';
import { suggestion } from './suggest.js';

/** The flags that steer the choice of components. */
export interface CodecChoiceOptions extends CommonOptions {
  readonly codec?: readonly string[];
  readonly prefer?: 'soft' | 'ffmpeg';
  readonly softOnly?: boolean;
}

export async function createTracer(
  { trace, traceFile }: CommonOptions,
  log: (line: string) => void,
  warn: (message: string) => void,
): Promise<Tracer | undefined> {
  const toScreen = trace ? readableTracer(clock, log) : undefined;
  if (traceFile === undefined) return toScreen;
  const toFile = await fileTracer(clock, traceFile, warn);
  return (event) => {
    toFile(event);
    toScreen?.(event);
  };
}

export function checkForcedDecoder(name: string, codecList: MediaCodecList): void {
  const codec = codecList.find(name);
  if (codec?.encoder) throw new UsageError(`--codec ${name} is an encoder, and playing takes a decoder`);
  if (codec) return;
  const disabled = codecList.disabled.find((other) => other.name === name || other.aliases.includes(name));
  if (disabled) throw new UsageError(`--codec ${name} ${disabled.reason} in ${codecList.path}`);
  const hint = suggestion(
    name,
    codecList.codecs.filter(({ encoder }) => !encoder).map((other) => other.name),
  );
  throw new UsageError(`--codec ${name} is not a component; acodec list-codecs names them${hint}`);
}
