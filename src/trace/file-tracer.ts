import { resolve } from 'node:path';
import { describeError, MediaError } from '../foundation/errors.js';
import { US_PER_MS } from '../foundation/time.js';
import { TRACE_FORMAT, TRACE_FORMAT_VERSION, type TraceEvent, type Tracer } from './tracer.js';

/** The frequent events wait for at most this long, or until there is this much of them. */
const BATCH_MS = 100;
const BATCH_CHARACTERS = 15_000;

/**
 * Every event as a pino JSON line, between a header and an end line. State changes, notes and stalls reach the file
 * at once, with all that came before them. The rest go in batches, of which SIGKILL can cost the last.
 */
export async function fileTracer(
  elapsedUs: () => number,
  path: string,
  warn: (message: string) => void,
): Promise<Tracer> {
  const { pino, destination } = (await import('pino')).default;
  const cannotWrite = (error: unknown): string => `cannot write ${path}: ${describeError(error)}`;
  let file: ReturnType<typeof destination>;
  try {
    file = destination({ dest: resolve(path), sync: true, append: false });
  } catch (error) {
    throw new MediaError('io', cannotWrite(error));
  }
  let hasFailed = false;
  file.on('error', (error) => {
    if (!hasFailed) warn(cannotWrite(error));
    hasFailed = true;
  });

  let batch = '';
  const flush = (): void => {
    if (batch && !hasFailed) file.write(batch);
    batch = '';
  };
  const timer = setTimeout(flush, BATCH_MS).unref();
  const write = (line: string): void => {
    if (!batch) timer.refresh();
    batch += line;
    if (batch.length >= BATCH_CHARACTERS) flush();
  };
  const logger = pino({ base: null, timestamp: () => `,"atUs":${elapsedUs()}` }, { write });
  const writeNow = (record: object): void => {
    logger.info(record);
    flush();
  };

  const processUs = Math.round(performance.now() * US_PER_MS) - elapsedUs();
  writeNow({ event: 'header', format: TRACE_FORMAT, version: TRACE_FORMAT_VERSION, processUs });
  process.on('exit', (exitCode) => writeNow({ event: 'end', exitCode }));
  const bufferLine = bufferLineWriter();
  return (event) => {
    if (event.event === 'buffer') write(bufferLine(elapsedUs(), event));
    else if (event.event === 'state' || event.event === 'note' || event.event === 'stall') writeNow(event);
    else logger.info(event);
  };
}

/** Nine events in ten are hand-overs. This gives the line that pino would, at a fraction of the cost. */
function bufferLineWriter(): (atUs: number, event: Extract<TraceEvent, { event: 'buffer' }>) => string {
  const origins = new Map<string, string>();
  return (atUs, { layer, id, port, buffer, from, to, timeUs }) => {
    let origin = origins.get(id);
    if (origin === undefined) {
      origin = `,"layer":"${layer}","id":${JSON.stringify(id)},"event":"buffer","port":"`;
      origins.set(id, origin);
    }
    const end = timeUs !== undefined && Number.isFinite(timeUs) ? `","timeUs":${timeUs}}\n` : '"}\n';
    return `{"level":30,"atUs":${atUs}${origin}${port}","buffer":${buffer},"from":"${from}","to":"${to}${end}`;
  };
}
