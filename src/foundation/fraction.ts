const MAX_TERM = 65_535;

/** The last convergent of a positive number whose terms fit 16 bits: 4/3 for 1.333…. */
export function toFraction(value: number): { numerator: number; denominator: number } {
  let [numerator, denominator, lastNumerator, lastDenominator] = [1, 0, 0, 1];
  for (let rest = value; ;) {
    const whole = Math.floor(rest);
    const next = [whole * numerator + lastNumerator, whole * denominator + lastDenominator] as const;
    if (!(Math.max(...next) <= MAX_TERM)) return { numerator: numerator || 1, denominator: denominator || 1 };
    [lastNumerator, lastDenominator] = [numerator, denominator];
    [numerator, denominator] = next;
    rest = 1 / (rest - whole);
  }
}
