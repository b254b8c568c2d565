import type { LogLine } from '../../ffmpeg/ffmpeg-process.js';
import { US_PER_SECOND } from '../../foundation/time.js';

const INPUT_LINE = /^Input #0, (\w+)\S*, from /;
const DURATION_LINE = /^ {2}Duration: (?:(\d+):(\d+):([\d.]+)|N\/A)(, start)?/;
const PROGRAMME_LINE = /^ {2}(Program \d+|No Program)\b/;
const STREAM_LINE = /^ {2,4}Stream #0:(\d+)(?:\[0x\w+\])?(?:\(([^)]*)\))?: (\w+): (\w+)(.*)/;
const ROTATION_LINE = /^ {6,}displaymatrix: rotation of (-?[\d.]+) degrees/;
/** What follows the description of the input. */
const NEXT_PART = /^(Output #|Stream mapping:)/;

export interface ListedStream {
  readonly index: number;
  /** `Video`, `Audio`, `Subtitle`, `Data` or `Attachment`. */
  readonly type: string;
  readonly codecName: string;
  readonly language: string | undefined;
  /** The rest of its line: tag, size, rates and dispositions. */
  readonly details: string;
  /** Anticlockwise. */
  rotationDegrees?: number;
}

/** What ffmpeg's log says of its input. ffprobe would tell it as JSON, but it need not be installed beside ffmpeg. */
export class InputLog {
  /** Undefined if ffmpeg could not open the input. */
  container: string | undefined;
  durationUs: number | undefined;
  /** Raw streams have none, and ffmpeg counts their frames instead. */
  hasTimes = false;
  readonly streams: ListedStream[] = [];
  /** The indexes of the streams of each. */
  readonly programmes: number[][] = [];
  /** ffmpeg found no demuxer, or one that it may not use. */
  isUnrecognised = false;
  private ended = false;

  read({ source, text }: LogLine): void {
    if (this.container === undefined) {
      this.isUnrecognised ||= /Format not on whitelist|only with low score of 1\b/.test(text);
      if (!source) this.container = INPUT_LINE.exec(text)?.[1];
      return;
    }
    this.ended ||= NEXT_PART.test(text);
    if (this.ended || source) return;
    const [isDuration, hours, minutes, seconds, start] = DURATION_LINE.exec(text) ?? [];
    if (isDuration) {
      this.hasTimes = start !== undefined;
      const total = (Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds);
      this.durationUs = Math.round(total * US_PER_SECOND) || undefined;
    }
    const [, index, language, type, codecName = '', details = ''] = STREAM_LINE.exec(text) ?? [];
    if (PROGRAMME_LINE.test(text)) this.programmes.push([]);
    if (type) this.programmes.at(-1)?.push(Number(index));
    // A stream that belongs to several programmes is listed under each.
    if (type && !this.streams.some((stream) => stream.index === Number(index))) {
      this.streams.push({ index: Number(index), type, codecName, language, details });
    }
    const [, degrees] = ROTATION_LINE.exec(text) ?? [];
    const last = this.streams.at(-1);
    if (degrees && last) last.rotationDegrees = Number(degrees);
  }
}
