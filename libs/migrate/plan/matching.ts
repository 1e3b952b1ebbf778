import type { ValuePairs } from '../convert/conversion.ts';
import type { Column, JoinEnd, Layout, Named, Table } from '../layout/layout.ts';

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

/** For a deploy: by `@renamed_from`, then by name, then by the name in the database. */
export function matchByName(before: Layout, after: Layout): Matching {
  const models = pairByName(before.filter(isModel), after.filter(isModel));
  const formerly = new Map([...models].map(([now, old]) => [now.key, old.key]));
  const ends = (table: Table, model: (name: string) => string | undefined): string =>
    (table.joins ?? [])
      .map((end) => model(end.model))
      .sort((one = '', other = '') => one.localeCompare(other))
      .join();
  const relations = (table: Table): string =>
    (table.joins ?? [])
      .map((end) => end.relation)
      .sort()
      .join();

  // A join table's name follows its models' names, so it is known by the models that it joins.
  const [oldJoins, newJoins] = [before.filter((table) => table.joins), after.filter((table) => table.joins)];
  const joins = new Map<Table, Table>();
  for (const detail of [relations, (table: Table): string => table.name]) {
    pairBy(
      joins,
      oldJoins,
      newJoins,
      (table) => `${ends(table, (name) => name)} ${detail(table)}`,
      (table) => `${ends(table, (name) => formerly.get(name))} ${detail(table)}`,
    );
  }
  const renamesModel = (table: Table): boolean =>
    table.joins?.some(({ model }) => formerly.get(model) !== model) ?? false;
  pairBy(
    joins,
    oldJoins,
    newJoins.filter(renamesModel),
    (table) => ends(table, (name) => name),
    (table) => ends(table, (name) => formerly.get(name)),
  );

  const swapped = ([oldA, oldB]: readonly [JoinEnd, JoinEnd], [a, b]: readonly [JoinEnd, JoinEnd]): boolean =>
    a.model === b.model
      ? a.relation === oldB.relation || b.relation === oldA.relation
      : formerly.get(a.model) !== oldA.model;

  return {
    tables: () => new Map([...models, ...joins]),
    columns: (old, now) =>
      old.joins && now.joins && swapped(old.joins, now.joins)
        ? pairBy(
            new Map<Column, Column>(),
            old.columns,
            now.columns,
            ({ key }) => key,
            ({ key }) => (key === 'A' ? 'B' : 'A'),
          )
        : pairByName(old.columns, now.columns),
    values: (old, now) => pairByName(old.values ?? [], now.values ?? []),
  };
}

function isModel(table: Table): boolean {
  return !table.joins;
}

function pairByName<Part extends Named>(before: readonly Part[], after: readonly Part[]): Map<Part, Part> {
  const pairs = new Map<Part, Part>();
  pairBy(
    pairs,
    before,
    freshlyRenamed(before, after),
    ({ key }) => key,
    ({ renamedFrom }) => renamedFrom,
  );
  pairBy(pairs, before, after, ({ key }) => key);
  return pairBy(pairs, before, after, ({ name }) => name);
}

/**
 * A hint may stay in a schema for ever. It counts only the first time that it is deployed, and never takes over from
 * a part that keeps its name while the old name stays in use as well.
 */
function freshlyRenamed<Part extends Named>(before: readonly Part[], after: readonly Part[]): Part[] {
  const old = new Map<string | undefined, Part>(before.map((part) => [part.key, part]));
  let hinted = after.filter(
    ({ key, renamedFrom }) => old.has(renamedFrom) && old.get(key)?.renamedFrom !== renamedFrom,
  );
  for (;;) {
    const vacated = new Set(hinted.map(({ renamedFrom }) => renamedFrom));
    const possible = hinted.filter(
      ({ key, renamedFrom }) => !old.has(key) || vacated.has(key) || !after.some((part) => part.key === renamedFrom),
    );
    if (possible.length === hinted.length) return possible;
    hinted = possible;
  }
}
