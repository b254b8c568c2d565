import { cannotWrite } from '../foundation/errors.js';
import { US_PER_MS } from '../foundation/time.js';
import { BatchedFile } from './batched-file.js';
import { TRACE_FORMAT, TRACE_FORMAT_VERSION, type TraceEvent, type Tracer } from './tracer.js';

type HandOver = Extract<TraceEvent, { event: 'buffer' }>;

const LINE_START = Buffer.from('{"level":30,"atUs":');
const TIME_KEY = Buffer.from(',"timeUs":');
const LINE_END = Buffer.from('}\n');
/** Past these, most of what is known is of buffers and codecs that have gone. */
const MAX_KNOWN_BUFFERS = 1000;
const MAX_KNOWN_PER_BUFFER = 32;

/**
 * Every event as a pino JSON line, between a header and an end line. State changes, notes and stalls reach the file
 * at once, with all that came before them. The rest go in batches, of which SIGKILL can cost the last.
 */
export async function fileTracer(
  elapsedUs: () => number,
  path: string,
  warn: (message: string) => void,
): Promise<Tracer> {
  const { pino } = (await import('pino')).default;
  let file: BatchedFile;
  try {
    file = new BatchedFile(path, (error) => warn(cannotWrite(path, error).message));
  } catch (error) {
    throw cannotWrite(path, error);
  }
  const logger = pino({ base: null, timestamp: () => `,"atUs":${elapsedUs()}` }, file);
  const writeNow = (record: object): void => {
    logger.info(record);
    file.flush();
  };
  const writeHandOver = handOverWriter(file);

  const processUs = Math.round(performance.now() * US_PER_MS) - elapsedUs();
  writeNow({ event: 'header', format: TRACE_FORMAT, version: TRACE_FORMAT_VERSION, processUs });
  process.on('exit', (exitCode) => writeNow({ event: 'end', exitCode }));
  return (event) => {
    if (event.event === 'buffer') writeHandOver(elapsedUs(), event);
    else if (event.event === 'state' || event.event === 'note' || event.event === 'stall') writeNow(event);
    else logger.info(event);
  };
}

/** Nine events in ten are hand-overs, the same few again and again. This writes pino's line from pieces that it keeps. */
function handOverWriter(file: BatchedFile): (atUs: number, event: HandOver) => void {
  const known = new Map<number, (HandOver & { readonly keys: Uint8Array })[]>();
  const keysOf = (event: HandOver): Uint8Array => {
    const { id, port, buffer, from, to } = event;
    const earlier = known.get(buffer) ?? [];
    for (const same of earlier)
      if (same.from === from && same.to === to && same.id === id && same.port === port) return same.keys;
    const keys = Buffer.from(`,${JSON.stringify({ ...event, timeUs: undefined }).slice(1, -1)}`);
    if (known.size > MAX_KNOWN_BUFFERS) known.clear();
    known.set(buffer, [{ ...event, keys }, ...earlier].slice(0, MAX_KNOWN_PER_BUFFER));
    return keys;
  };
  return (atUs, event) => {
    file.writeBytes(LINE_START);
    file.writeNumber(atUs);
    file.writeBytes(keysOf(event));
    if (event.timeUs !== undefined) {
      file.writeBytes(TIME_KEY);
      file.writeNumber(event.timeUs);
    }
    file.writeBytes(LINE_END);
  };
}
