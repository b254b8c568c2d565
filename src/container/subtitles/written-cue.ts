import { US_PER_SECOND } from '../../foundation/time.js';

/** A cue as a text file has it. A time that cannot be read is undefined. */
export interface WrittenCue {
  readonly lineIndex: number;
  readonly startUs: number | undefined;
  readonly endUs: number | undefined;
  readonly text: string;
}

export interface SplitFile {
  readonly header: string;
  readonly cues: Iterable<WrittenCue>;
}

const TIMESTAMP = /^(-?)(?:(\d{1,6}):)?(\d{1,3}):(\d{1,3})(?:[.,:](\d{1,9}))?$/;

/** Takes `1:02:03,450` with or without hours, padding and fraction, and with any of the separators that people use. */
export function parseTimestampUs(text = ''): number | undefined {
  const [, sign, hours = 0, minutes, seconds, fraction = 0] = TIMESTAMP.exec(text.replace(/\s/g, '')) ?? [];
  if (sign === undefined) return undefined;
  const total = (Number(hours) * 60 + Number(minutes)) * 60 + Number(`${seconds}.${fraction}`);
  return Math.round((sign ? -total : total) * US_PER_SECOND);
}
