export const US_PER_MS = 1_000;
export const US_PER_SECOND = 1_000_000;

/** Converts a count of ticks or audio frames to the nearest microsecond, without overflowing on large counts. */
export function ticksToUs(ticks: number, ticksPerSecond: number): number {
  const seconds = Math.trunc(ticks / ticksPerSecond);
  return seconds * US_PER_SECOND + Math.round(((ticks - seconds * ticksPerSecond) * US_PER_SECOND) / ticksPerSecond);
}

/** Converts microseconds to the nearest tick or audio frame. Infinities pass through. */
export function usToTicks(timeUs: number, ticksPerSecond: number): number {
  if (!Number.isFinite(timeUs)) return timeUs;
  const seconds = Math.trunc(timeUs / US_PER_SECOND);
  return seconds * ticksPerSecond + Math.round(((timeUs - seconds * US_PER_SECOND) * ticksPerSecond) / US_PER_SECOND);
}
