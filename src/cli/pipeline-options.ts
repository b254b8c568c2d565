import type { MediaCodecList } from '../codec/list/media-codec-list.js';
import { systemClock as clock } from '../foundation/clock.js';
import { fileTracer } from '../trace/file-tracer.js';
import { readableTracer } from '../trace/readable-tracer.js';
import { traceMessages } from '../trace/trace-messages.js';
import type { Tracer } from '../trace/tracer.js';
import { UsageError, type CommonOptions } from './command.js';
import { suggestion } from './suggest.js';

/** The flags that steer the choice of components. */
export interface CodecChoiceOptions extends CommonOptions {
  readonly codec?: readonly string[];
  readonly prefer?: 'soft' | 'ffmpeg';
  readonly softOnly?: boolean;
}

/** Undefined where no flag asks for a trace. */
export async function createTracer(
  options: CommonOptions,
  log: (line: string) => void,
  warn: (message: string) => void,
): Promise<Tracer | undefined> {
  const { trace, traceFile, traceLayers: layers, traceBuffers: buffers } = options;
  const startUs = clock.nowUs();
  const elapsedUs = (): number => clock.nowUs() - startUs;
  const toScreen = trace ? readableTracer(elapsedUs, { layers, buffers }, log) : undefined;
  const toFile = traceFile === undefined ? undefined : await fileTracer(elapsedUs, traceFile, warn);
  const toBoth: Tracer = (event) => {
    toFile?.(event);
    toScreen?.(event);
  };
  const tracer = toFile && toScreen ? toBoth : (toFile ?? toScreen);
  if (!tracer) return undefined;
  if (options.traceMessages) traceMessages(tracer);
  return tracer;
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
