import type { SourceRow } from '#query';
import { numberText } from '#values';
import { isBlank, type Row } from './read/table.ts';

const LABEL = /^\s*(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|totale|totaal)\s*:?\s*$/i;

export function isLabelledTotal({ cells }: Row): boolean {
  const first = cells.find((cell) => !isBlank(cell));
  return typeof first === 'string' && first.length < 20 && LABEL.test(first);
}

/** The number of the last row, if one of its values is the sum of those above it. A company may be called Total. */
export async function rowOfSums(records: AsyncIterable<readonly SourceRow[]>): Promise<number | undefined> {
  const sums = new Map<string, number>();
  let last: SourceRow | undefined;
  for await (const rows of records) {
    for (const row of rows) {
      for (const [name, amount] of amountsOf(last)) sums.set(name, (sums.get(name) ?? 0) + amount);
      last = row;
    }
  }
  const isSum = ([name, amount]: [string, number]): boolean =>
    amount !== 0 && Math.abs((sums.get(name) ?? 0) - amount) < 0.01;
  return amountsOf(last).some(isSum) ? last?.number : undefined;
}

function amountsOf(row: SourceRow | undefined): [string, number][] {
  return Object.entries(row?.values ?? {}).flatMap(([name, json]): [string, number][] => {
    const text = numberText(json);
    return text === undefined ? [] : [[name, Number(text)]];
  });
}
