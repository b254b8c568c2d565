/** Layer 3's largest: 15, and 13 more bits. AAC's is smaller, pulses included. */
const MAX_MAGNITUDE = 15 + 2 ** 13 + 64;

/** The inverse of the quantizer of layer 3 and AAC: magnitude^(4/3), at twice the magnitude plus the sign bit. */
export const SIGNED_POWERS = new Float64Array(2 * MAX_MAGNITUDE);
for (let magnitude = 1; magnitude < MAX_MAGNITUDE; magnitude++) {
  const power = magnitude * Math.cbrt(magnitude);
  SIGNED_POWERS[2 * magnitude] = power;
  SIGNED_POWERS[2 * magnitude + 1] = -power;
}
