/** Turns a table that lists the codes for each meaning, with spaces between them, into one that is looked up by code. */
export function byCode(codesByMeaning: Readonly<Record<string, string>>): ReadonlyMap<string, string> {
  return new Map(
    Object.entries(codesByMeaning).flatMap(([meaning, codes]) =>
      codes.split(' ').map((code) => [code, meaning] as const),
    ),
  );
}
