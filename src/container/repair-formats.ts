import type { SourceReader } from '../datasource/source-reader.js';
import { MediaError } from '../foundation/errors.js';
import { flacFormat } from './flac/flac-format.js';
import { planFlacRepair } from './flac/flac-repair.js';
import { matroskaFormat } from './matroska/matroska-format.js';
import { planMatroskaRepair } from './matroska/matroska-repair.js';
import type { ContainerFormat } from './media-extractor.js';
import { mp4Format } from './mp4/mp4-format.js';
import { planMp4Repair } from './mp4/mp4-repair.js';
import type { RepairPlan, RepairPlanner } from './repair-plan.js';
import { wavFormat } from './wav/wav-format.js';
import { planWavRepair } from './wav/wav-repair.js';

const PLANNERS: readonly (readonly [ContainerFormat, RepairPlanner])[] = [
  [mp4Format, planMp4Repair],
  [matroskaFormat, planMatroskaRepair],
  [wavFormat, planWavRepair],
  [flacFormat, planFlacRepair],
];

/** A RepairPlanner for whichever container the content shows. */
export async function planRepair(reader: SourceReader, sizeBytes: number): Promise<RepairPlan | undefined> {
  if (sizeBytes === 0) throw new MediaError('malformed', 'it is empty');
  for (const [format, plan] of PLANNERS) if (await format.sniff(reader)) return plan(reader, sizeBytes);
  throw new MediaError('unsupported', 'it is not an MP4, Matroska, WebM, WAV or FLAC file');
}
