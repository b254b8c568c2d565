import { MediaError } from '../../foundation/errors.js';
import { TRACE_FORMAT, TRACE_FORMAT_VERSION } from '../tracer.js';
import { isNumber, toRecord, type Fields } from './parse-record.js';
import type { TraceReport } from './trace-record.js';

const MAX_LINE_LENGTH = 64 * 1024;

/** Turns the text of a trace file into records, piece by piece. Damaged lines are counted and passed over. */
export class TraceReader {
  private partialLine = '';
  private header: { readonly processUs: number | undefined } | undefined;
  private exitCode: number | undefined;
  private endUs = 0;
  private events = 0;
  private damagedLines = 0;

  constructor(private readonly report: TraceReport) {}

  /** Throws a MediaError as soon as the text turns out to be no trace. */
  push(text: string): void {
    const lines = (this.partialLine + text).split('\n');
    // One character too many marks the line as too long, however it goes on.
    this.partialLine = lines.pop()!.slice(0, MAX_LINE_LENGTH + 1);
    for (const line of lines) this.readLine(line);
    if (!this.header && this.partialLine.length > MAX_LINE_LENGTH) throw notATrace();
  }

  end(): void {
    const endsInMidLine = this.partialLine.trim() !== '' && !parseLine(this.partialLine);
    if (!endsInMidLine) this.readLine(this.partialLine);
    if (!this.header) throw endsInMidLine ? notATrace() : new MediaError('malformed', 'it is empty');
    const { processUs } = this.header;
    const { endUs, exitCode, events, damagedLines } = this;
    // The end line came in together with `processUs`.
    const isCutShort = endsInMidLine || (processUs !== undefined && exitCode === undefined);
    this.report.finish({ startUs: 0, endUs, processUs, exitCode, isCutShort, events, damagedLines });
  }

  private readLine(line: string): void {
    const fields = parseLine(line);
    if (!fields && line.trim() === '') return;
    if (!this.header) this.readHeader(fields ?? {});
    else if (!fields || !this.readEvent(fields)) this.damagedLines++;
  }

  /** False if it is damaged. */
  private readEvent(fields: Fields): boolean {
    if (!isNumber(fields.atUs)) return false;
    const atUs = Math.max(this.endUs, Math.round(fields.atUs));
    if (fields.event === 'end' && isNumber(fields.exitCode)) {
      this.exitCode = fields.exitCode;
    } else {
      const record = toRecord(fields, atUs);
      if (typeof record === 'string') return record === 'unknown';
      this.events++;
      this.report.add(record);
    }
    this.endUs = atUs;
    return true;
  }

  private readHeader({ format, version, processUs }: Fields): void {
    if (format !== TRACE_FORMAT || !isNumber(version)) throw notATrace();
    if (version > TRACE_FORMAT_VERSION)
      throw new MediaError('unsupported', `it is a trace of version ${version}; read it with a newer acodec`);
    this.header = { processUs: isNumber(processUs) && processUs >= 0 ? processUs : undefined };
  }
}

function parseLine(line: string): Fields | undefined {
  if (line.length > MAX_LINE_LENGTH || !line.startsWith('{')) return undefined;
  try {
    return JSON.parse(line) as Fields;
  } catch {
    return undefined;
  }
}

function notATrace(): MediaError {
  return new MediaError('malformed', 'it is not a trace; make one with acodec play --trace-file FILE');
}
