import { MONITOR_RATE } from '../../test/support/pulse-server.js';

const LOUD = 3000;

/** When the first loud sample of a block from the sink's monitor was played. Undefined for a quiet block. */
export function loudAtMs({ atMs, samples }: { atMs: number; samples: Int16Array }): number | undefined {
  const index = samples.findIndex((sample) => Math.abs(sample) > LOUD);
  // The recorder gets a block when the sink has finished playing it.
  return index < 0 ? undefined : atMs - ((samples.length - index) * 1000) / MONITOR_RATE;
}
