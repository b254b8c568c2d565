export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

export const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

/** Measures the subjects in turn, round after round, so that a change in the machine's load falls on all alike. */
export async function inTurn<Name extends string, Result>(
  subjects: readonly Name[],
  rounds: number,
  measure: (subject: Name) => Promise<Result>,
): Promise<Record<Name, Result[]>> {
  const results = Object.fromEntries(subjects.map((subject) => [subject, [] as Result[]])) as Record<Name, Result[]>;
  for (let round = 0; round < rounds; round++) {
    for (const subject of subjects) results[subject].push(await measure(subject));
  }
  return results;
}

export function medians<Name extends string, Result>(
  results: Record<Name, Result[]>,
  valueOf: (result: Result) => number = Number,
): Record<Name, number> {
  const entries = Object.entries<Result[]>(results).map(([name, list]) => [name, median(list.map(valueOf))]);
  return Object.fromEntries(entries) as Record<Name, number>;
}
