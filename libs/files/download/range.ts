import type { ByteRange } from '#storage';

/**
 * The one range that a Range header asks for. Undefined stands for the whole, which is what HTTP allows for a header
 * that is malformed or asks for several.
 */
export function parseRange(header: string | undefined, size: number): ByteRange | 'unsatisfiable' | undefined {
  const [, first, last] = /^bytes=\s*(\d*)-(\d*)\s*$/i.exec(header ?? '') ?? [];
  if (!first && !last) return undefined;
  if (first && last && Number(last) < Number(first)) return undefined;
  const start = first ? Number(first) : Math.max(size - Number(last), 0);
  if (start >= size) return 'unsatisfiable';
  return { start, end: first && last ? Math.min(Number(last), size - 1) : size - 1 };
}
