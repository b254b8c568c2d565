import { resolve } from 'node:path';
import { describeError, MediaError } from '../foundation/errors.js';
import type { Clock } from '../foundation/clock.js';
import { US_PER_SECOND } from '../foundation/time.js';
import type { Tracer } from './tracer.js';

/** Raised whenever a reader of older trace files would misread a newer one. */
const TRACE_FORMAT_VERSION = 1;

/** State changes and notes as aligned lines. */
export function readableTracer(clock: Clock, print: (line: string) => void): Tracer {
  const startUs = clock.nowUs();
  return (event) => {
    if (event.event === 'buffer') return;
    const seconds = ((clock.nowUs() - startUs) / US_PER_SECOND).toFixed(3).padStart(7);
    const what = event.event === 'state' ? `${event.from} -> ${event.to}` : event.text;
    const label = event.event === 'stall' ? `stall (${event.cause}): ` : '';
    print(`${seconds} ${event.layer.padEnd(11)} ${event.id.padEnd(26)} ${label}${what}`);
  };
}

/** Every event as a pino JSON line, after one that gives the version. Lines are written at once, so a crash loses none. */
export async function fileTracer(clock: Clock, path: string, warn: (message: string) => void): Promise<Tracer> {
  const { pino, destination } = (await import('pino')).default;
  const cannotWrite = (error: unknown): string => `cannot write ${path}: ${describeError(error)}`;
  let file: ReturnType<typeof destination>;
  try {
    file = destination({ dest: resolve(path), sync: true, append: false });
  } catch (error) {
    throw new MediaError('io', cannotWrite(error));
  }
  const startUs = clock.nowUs();
  const logger = pino({ base: null, timestamp: () => `,"atUs":${clock.nowUs() - startUs}` }, file);
  file.on('error', (error) => {
    if (logger.level !== 'silent') warn(cannotWrite(error));
    logger.level = 'silent';
  });
  logger.info({ event: 'header', format: 'acodec-trace', version: TRACE_FORMAT_VERSION });
  return (event) => logger.info(event);
}
