/** Gives whole numbers from `min` to `max`, the same for each seed. */
export function seededRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (min, max) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return min + Math.floor((state / 2 ** 32) * (max - min + 1));
  };
}

/** Gives whole numbers below a limit. */
export function seededNumbers(seed) {
  const random = seededRandom(seed);
  return (limit) => random(0, limit - 1);
}
