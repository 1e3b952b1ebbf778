export type WaveSize = number | string;

/** From text such as "1, 10%". Undefined when a part is neither a count nor a share. */
export function readWaves(text: string): WaveSize[] | undefined {
  const parts = text.split(/[\s,]+/).filter(Boolean);
  if (!parts.every((part) => /^([1-9]\d{0,8}|([1-9]\d?|100)%)$/.test(part))) return undefined;
  return parts.map((part) => (part.endsWith('%') ? part : Number(part)));
}

/** How many tenants each wave would have. Those that the sizes leave over are the last. */
export function waveCounts(total: number, sizes: readonly WaveSize[]): number[] {
  let left = total;
  const counts = [...sizes, total].map((size) => {
    const count = Math.min(left, typeof size === 'number' ? size : Math.ceil((total * Number.parseInt(size)) / 100));
    left -= count;
    return count;
  });
  return counts.filter((count) => count > 0);
}
