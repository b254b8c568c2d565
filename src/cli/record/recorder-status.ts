import { formatSize } from '../size-text.js';
import { formatTime } from '../time-text.js';

/** The quietest level that is shown. */
export const METER_FLOOR_DB = -60;

export interface RecorderStatus {
  readonly phase: 'Recording' | 'Paused' | 'Saving';
  readonly fileName: string;
  readonly durationUs: number;
  readonly sizeBytes: number;
  readonly picture: { readonly rate: number; readonly framesDropped: number } | undefined;
  /** The peak, with full scale at 1. Undefined without sound. */
  readonly level: number | undefined;
}

export const decibels = (level: number): number => Math.max(METER_FLOOR_DB, Math.min(0, 20 * Math.log10(level)));

export function levelText(level: number): string {
  return decibels(level) === METER_FLOOR_DB ? 'silent' : `${Math.round(decibels(level))} dB`;
}

export function statusLine({ phase, fileName, durationUs, sizeBytes, picture, level }: RecorderStatus): string {
  return [
    `${phase} ${formatTime(durationUs)}`,
    formatSize(sizeBytes),
    ...(picture ? [`${Math.round(picture.rate)} fps`, `${picture.framesDropped} dropped`] : []),
    ...(level === undefined ? [] : [levelText(level)]),
    fileName,
  ]
    .join('  ')
    .trimEnd();
}
