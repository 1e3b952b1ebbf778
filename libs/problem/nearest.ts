import { distance } from 'fastest-levenshtein';

/** The candidate that `name` is most likely a slip for, if any is near. Case and underscores count for nothing. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = fold(name);
  let best: string | undefined;
  let bound = wanted.length < 4 ? 2 : Math.max(3, Math.floor(wanted.length / 3) + 1);
  for (const candidate of candidates) {
    const folded = fold(candidate);
    if (candidate === name || Math.abs(folded.length - wanted.length) >= bound) continue;
    const edits = swapsNeighbours(wanted, folded) ? 1 : distance(wanted, folded);
    if (edits < bound) [best, bound] = [candidate, edits];
  }
  return best;
}

function fold(name: string): string {
  return name.toLowerCase().replaceAll('_', '');
}

function swapsNeighbours(one: string, other: string): boolean {
  if (one.length !== other.length || one === other) return false;
  let at = 0;
  while (one[at] === other[at]) at++;
  return one[at] === other[at + 1] && one[at + 1] === other[at] && one.slice(at + 2) === other.slice(at + 2);
}
