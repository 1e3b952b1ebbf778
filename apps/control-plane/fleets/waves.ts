/** A number of tenants, or a share of all of them such as `10%`. */
export type WaveSize = number | string;

export const DEFAULT_WAVES: readonly WaveSize[] = [1, '10%'];

/** The wave, from 1, of each of `count` tenants in their order. Those that the sizes leave over are the last wave. */
export function wavesOf(count: number, sizes: readonly WaveSize[]): number[] {
  const waves = Array.from({ length: count }, () => sizes.length + 1);
  let start = 0;
  for (const [index, size] of sizes.entries()) {
    const end = start + (typeof size === 'number' ? size : Math.ceil((count * Number.parseInt(size)) / 100));
    waves.fill(index + 1, start, end);
    start = end;
  }
  return waves;
}
