interface Group {
  /** 0xRRGGBB. */
  readonly samples: Int32Array;
  readonly mean: number;
  /** The channel that varies most: where it lies in a sample, its mean, and its summed squared deviation. */
  readonly widest: { readonly shift: number; readonly mean: number; readonly spread: number };
}

const SHIFTS = [16, 8, 0];
/** A group whose levels deviate by less than this is one colour. Dividing it would cost bytes and show nothing. */
const MIN_DEVIATION = 1.5;

/** Up to `count` colours that stand for `samples`, found by dividing the most varied group again and again. */
export function representativeColors(samples: Int32Array, count: number): number[] {
  const open = [describe(samples.slice())];
  const colors: number[] = [];
  while (open.length > 0 && open.length + colors.length < count) {
    const group = open.reduce((a, b) => (b.widest.spread > a.widest.spread ? b : a));
    open.splice(open.indexOf(group), 1);
    if (group.widest.spread < MIN_DEVIATION ** 2 * group.samples.length) colors.push(group.mean);
    else open.push(...divide(group));
  }
  return [...colors, ...open.map(({ mean }) => mean)];
}

function describe(samples: Int32Array): Group {
  const channels = SHIFTS.map((shift) => {
    let sum = 0;
    let squares = 0;
    for (const sample of samples) {
      const level = (sample >> shift) & 0xff;
      sum += level;
      squares += level * level;
    }
    return { shift, mean: sum / samples.length, spread: squares - (sum * sum) / samples.length };
  });
  return {
    samples,
    mean: channels.reduce((color, { shift, mean }) => color | (Math.round(mean) << shift), 0),
    widest: channels.reduce((a, b) => (b.spread > a.spread ? b : a)),
  };
}

function divide({ samples, widest: { shift, mean } }: Group): Group[] {
  let below = 0;
  for (let index = 0; index < samples.length; index++) {
    const sample = samples[index]!;
    if (((sample >> shift) & 0xff) > mean) continue;
    samples[index] = samples[below]!;
    samples[below++] = sample;
  }
  return [describe(samples.subarray(0, below)), describe(samples.subarray(below))];
}
