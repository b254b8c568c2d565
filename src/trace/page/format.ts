/** In the order in which a buffer passes through them. */
export function ownerNames(): string[] {
  return ['UPSTREAM', 'US', 'COMPONENT', 'DOWNSTREAM', 'NATIVE_WINDOW'];
}

/** To about three digits. */
export function formatDuration(us: number): string {
  const size = Math.abs(us);
  if (size >= 999_500) return `${(us / 1e6).toFixed(size < 1e7 ? 2 : 1)} s`;
  return `${(us / 1e3).toFixed(size < 1e4 ? 2 : size < 1e5 ? 1 : 0)} ms`;
}

/** A time in the trace, as `--from` reads it: `1:05.250`. */
export function formatMoment(us: number, decimals: number): string {
  const units = 10 ** decimals;
  const ticks = Math.floor(Math.round(us) / (1e6 / units));
  const minutes = Math.floor(ticks / (60 * units));
  const seconds = ((ticks - minutes * 60 * units) / units).toFixed(decimals);
  return `${minutes}:${seconds.padStart(decimals > 0 ? decimals + 3 : 2, '0')}`;
}

export function formatMediaTime(us: number): string {
  return `${(us / 1e6).toFixed(3)} s`;
}

export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}
