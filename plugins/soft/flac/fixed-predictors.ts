/** The coefficients of each order, for the nearest sample first (RFC 9639, 9.2.5). */
export const FIXED_PREDICTORS: readonly Int32Array[] = [[], [1], [2, -1], [3, -3, 1], [4, -6, 4, -1]].map((row) =>
  Int32Array.from(row),
);
