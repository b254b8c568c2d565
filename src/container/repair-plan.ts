import type { SourceReader } from '../datasource/source-reader.js';
import type { RecordingFile } from './recording-file.js';

/** What a repaired file holds. */
export interface RepairReport {
  readonly durationUs: number;
  /** For each track with any. A count of packets is absent where the container has none. */
  readonly tracks: readonly { readonly kind: string; readonly packetCount?: number }[];
  /** Some of the original was cut short or damaged, and is left out. */
  readonly hasLoss: boolean;
}

/** Writes an ordinary copy into an empty file, whose name ends in `extension`. The caller closes the file. */
export type RepairPlan = (file: RecordingFile, extension: string) => Promise<RepairReport>;

/** Gives undefined for a file that needs no repair. It only ever reads the original, up to `sizeBytes`. */
export type RepairPlanner = (reader: SourceReader, sizeBytes: number) => Promise<RepairPlan | undefined>;

export const NOTHING_TO_KEEP = 'it ends before its first whole picture or sound, so there is nothing to keep';
