const UNITS = ['kB', 'MB', 'GB', 'TB'];

/** `140 bytes`, `52 kB` or `1.4 MB`, in powers of 1000. */
export function formatSize(sizeBytes: number): string {
  if (sizeBytes < 1000) return `${sizeBytes} bytes`;
  const power = Math.min(UNITS.length, Math.floor(Math.log10(sizeBytes) / 3));
  return `${(sizeBytes / 1000 ** power).toFixed(power === 1 ? 0 : 1)} ${UNITS[power - 1]!}`;
}
