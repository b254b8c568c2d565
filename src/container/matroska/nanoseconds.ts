/** Matroska states times in nanoseconds, or in ticks of so many. */
export const NS_PER_SECOND = 1e9;
export const NS_PER_US = 1e3;

export const nsToUs = (timeNs: number): number => Math.round(timeNs / NS_PER_US);
