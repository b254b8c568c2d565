/** How many of the first `count` numbers pass a test that all pass up to some point and none after it. */
export function countLeading(count: number, passes: (index: number) => boolean): number {
  let low = 0;
  for (let high = count; low < high;) {
    const middle = Math.floor((low + high) / 2);
    if (passes(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The first fitting thing, such as a page or a frame, that starts at `from` or later, and before `to`. */
type Finder<Found> = (from: number, to: number) => Promise<Found | undefined>;

export interface Bisection<Found> {
  readonly from: number;
  /** With Infinity, the first probes double until one finds nothing. */
  readonly to: number;
  /** The search ends once no more than this is left open. */
  readonly withinBytes: number;
  /** Gives undefined also for what lies past the goal. */
  readonly probe: Finder<Found>;
  /** Where the search goes on after a find. */
  readonly positionAfter: (found: Found) => number;
}

/** Halves a stretch of a file towards a goal, and gives the last find before it. */
export async function bisect<Found>(search: Bisection<Found>): Promise<Found | undefined> {
  const { withinBytes, probe, positionAfter } = search;
  let best: Found | undefined;
  for (let low = search.from, high = search.to; high - low > withinBytes;) {
    const middle = high === Infinity ? low * 2 + withinBytes : Math.floor((low + high) / 2);
    const found = await probe(middle, high);
    if (found) [best, low] = [found, positionAfter(found)];
    else high = middle;
  }
  return best;
}

/** The last thing that `find` gives in a stretch of a file. It looks at the end first, and then ever further back. */
export async function findLast<Found extends { readonly end: number }>(
  from: number,
  to: number,
  firstSpanBytes: number,
  find: Finder<Found>,
): Promise<Found | undefined> {
  let last: Found | undefined;
  for (let end = to, span = firstSpanBytes; !last && end > from; end -= span, span *= 2) {
    for (let found = await find(Math.max(from, end - span), end); found; found = await find(found.end, end))
      last = found;
  }
  return last;
}
