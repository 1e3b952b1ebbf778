export function quantile(values: readonly number[], fraction: number): number {
  const sorted = Float64Array.from(values).toSorted();
  const place = (sorted.length - 1) * fraction;
  const [below = NaN, above = below] = sorted.subarray(Math.floor(place), Math.ceil(place) + 1);
  return below + (above - below) * (place % 1);
}

export function median(values: readonly number[]): number {
  return quantile(values, 0.5);
}

/** A machine's speed drifts, so each round is compared with the same round of the other, and never a total with a total. */
export function medianRatio(numerators: readonly number[], denominators: readonly number[]): number {
  return median(numerators.map((value, round) => value / (denominators[round] ?? NaN)));
}

export function rounded(value: number, digits = 0): number {
  return Number(value.toFixed(digits));
}

/** Seeded whole numbers from 0 up to, and not including, `bound` (the Park-Miller generator). */
export function seededPicker(seed: number): (bound: number) => number {
  let state = seed;
  return (bound) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % bound;
  };
}

/** The milliseconds that `work` takes. */
export async function timed(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}
