import leven from 'leven';

/** ` (Did you mean x?)`, as commander words it for flags, or nothing if no candidate is close. */
export function suggestion(typed: string, candidates: readonly string[]): string {
  const wanted = typed.toLowerCase();
  const allowed = Math.min(3, Math.ceil(wanted.length / 3));
  const distanceTo = (candidate: string): number => {
    const name = candidate.toLowerCase();
    return Math.min(leven(wanted, name), wanted.length > 2 && name.includes(wanted) ? allowed : Infinity);
  };
  const [best] = candidates.toSorted((a, b) => distanceTo(a) - distanceTo(b));
  return best !== undefined && distanceTo(best) <= allowed ? ` (Did you mean ${best}?)` : '';
}
