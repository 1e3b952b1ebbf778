import type { ValuePairs } from '../convert/conversion.ts';
import type { Column, Named, Table } from '../layout/layout.ts';

/** Says which parts of the new layout are parts of the old one. Each map leads from the new part to the old. */
export interface Matching {
  tables(): ReadonlyMap<Table, Table>;
  columns(before: Table, after: Table): ReadonlyMap<Column, Column>;
  values(before: Column, after: Column): ValuePairs;
}

/** Adds to `pairs` the parts still unpaired on both sides that have the same mark. */
export function pairBy<Part extends Named>(
  pairs: Map<Part, Part>,
  before: readonly Part[],
  after: readonly Part[],
  oldMark: (part: Part) => string,
  newMark: (part: Part) => string | undefined = oldMark,
): Map<Part, Part> {
  const taken = new Set(pairs.values());
  const free = new Map<string | undefined, Part>(
    before.filter((old) => !taken.has(old)).map((old) => [oldMark(old), old]),
  );
  for (const part of after.filter((each) => !pairs.has(each))) {
    const old = free.get(newMark(part));
    if (old) pairs.set(part, old);
    free.delete(newMark(part));
  }
  return pairs;
}
