import { observeMessages } from '../foundation/handler.js';
import type { ALooper } from '../foundation/looper.js';
import type { TraceLayer, TraceOrigin, Tracer } from './tracer.js';

/** By class name, with the `id` to use where the handler has none of its own. */
const HANDLERS = new Map<string, readonly [TraceLayer, string]>([
  ['NuPlayer', ['NuPlayer', 'player']],
  ['NuPlayerDecoder', ['NuPlayer', 'decoder']],
  ['NuPlayerRenderer', ['Renderer', 'renderer']],
  ['MediaCodec', ['MediaCodec', 'codec']],
  ['ACodec', ['ACodec', 'codec']],
  ['MediaCodecSource', ['CodecSource', 'source']],
]);

const origins = new WeakMap<ALooper, TraceOrigin>();

/** For a looper whose handler may be of any class, as a component's is. */
export function nameLooper(looper: ALooper, origin: TraceOrigin): void {
  origins.set(looper, origin);
}

/** Reports each message of every looper in the process, once it has been handled. */
export function traceMessages(tracer: Tracer): void {
  observeMessages(({ handler, looper, what, delayUs }, deliver) => {
    const { clock } = looper;
    const dueUs = clock.nowUs() + Math.max(0, Math.ceil(delayUs));
    return () => {
      const startUs = clock.nowUs();
      deliver();
      const runUs = clock.nowUs() - startUs;
      let origin = origins.get(looper);
      if (!origin) origins.set(looper, (origin = originOf(handler)));
      tracer({ layer: origin.layer, id: origin.id, event: 'message', what, waitUs: startUs - dueUs, runUs });
    };
  });
}

function originOf(handler: object): TraceOrigin {
  // The bundler adds to a name to keep it unique.
  const className = handler.constructor.name.replace(/^_|\d+$/g, '');
  const [layer, usualId] = HANDLERS.get(className) ?? ['OMX', className];
  const { id, kind, name } = handler as Partial<Record<string, unknown>>;
  return { layer, id: [id, kind, name].find((value) => typeof value === 'string') ?? usualId };
}
