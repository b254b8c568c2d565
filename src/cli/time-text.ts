import { InvalidArgumentError } from 'commander';
import { US_PER_MS, US_PER_SECOND } from '../foundation/time.js';

/** Reads `90`, `1.5`, `1:30` or `01:02:03.5` as microseconds. */
export function parseTime(text: string): number {
  if (!/^(?:\d{1,9}(?::[0-5]?\d){0,2}(?:\.\d*)?|\.\d+)$/.test(text)) {
    throw new InvalidArgumentError('Write a time such as 90, 1.5, 1:30 or 01:02:03.5.');
  }
  return Math.round(text.split(':').reduce((seconds, part) => seconds * 60 + Number(part), 0) * US_PER_SECOND);
}

/** `1:05`, or `1:02:03` from an hour on. An exact time has milliseconds. */
export function formatTime(timeUs: number, precision?: 'exact'): string {
  if (precision) return `${formatTime(timeUs)}.${String(Math.floor(timeUs / US_PER_MS) % 1000).padStart(3, '0')}`;
  const seconds = Math.floor(timeUs / US_PER_SECOND);
  const minutes = Math.floor(seconds / 60);
  const pad = (value: number): string => String(value % 60).padStart(2, '0');
  return minutes < 60 ? `${minutes}:${pad(seconds)}` : `${Math.floor(minutes / 60)}:${pad(minutes)}:${pad(seconds)}`;
}
