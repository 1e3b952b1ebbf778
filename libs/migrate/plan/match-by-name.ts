import type { Column, Layout, Named, Table } from '../layout/layout.ts';
import { pairBy, type Matching } from './matching.ts';

/** Leads from a model's new name to its old one. */
type Formerly = ReadonlyMap<string, string>;

/** For a deploy: by `@renamed_from`, then by name, then by the name in the database. */
export function matchByName(before: Layout, after: Layout): Matching {
  const models = pairByName(before.filter(isModel), after.filter(isModel));
  const formerly: Formerly = new Map([...models].map(([now, old]) => [now.key, old.key]));
  const joins = pairJoinTables(before.filter(isJoin), after.filter(isJoin), formerly);
  const opposite = ({ key }: Column): string => (key === 'A' ? 'B' : 'A');
  return {
    tables: () => new Map([...models, ...joins]),
    columns: (old, now) =>
      isTurnedRound(old, now, formerly)
        ? pairBy(new Map<Column, Column>(), old.columns, now.columns, ({ key }) => key, opposite)
        : pairByName(old.columns, now.columns),
    values: (old, now) => pairByName(old.values ?? [], now.values ?? []),
  };
}

function isJoin(table: Table): boolean {
  return table.joins !== undefined;
}

function isModel(table: Table): boolean {
  return !isJoin(table);
}

/** A join table's name follows its models' names, so it is known first of all by the models that it joins. */
function pairJoinTables(before: Layout, after: Layout, formerly: Formerly): Map<Table, Table> {
  const pairs = new Map<Table, Table>();
  const unordered = (names: readonly string[] = []): string => names.toSorted().join();
  const pair = (candidates: Layout, detail: (table: Table) => string): void => {
    const oldMark = (table: Table): string => `${unordered(table.joins?.map(({ model }) => model))} ${detail(table)}`;
    const newMark = (table: Table): string =>
      `${unordered(table.joins?.map(({ model }) => formerly.get(model) ?? ''))} ${detail(table)}`;
    pairBy(pairs, before, candidates, oldMark, newMark);
  };
  const ofRenamedModels = after.filter(({ joins }) => joins?.some(({ model }) => formerly.get(model) !== model));
  pair(after, ({ joins }) => unordered(joins?.map(({ relation }) => relation)));
  pair(after, ({ name }) => name);
  pair(ofRenamedModels, () => '');
  return pairs;
}

/** Columns A and B go by the order of the names, which a rename can reverse. */
function isTurnedRound(before: Table, after: Table, formerly: Formerly): boolean {
  if (!before.joins || !after.joins) return false;
  const [oldA, oldB] = before.joins;
  const [a, b] = after.joins;
  if (a.model !== b.model) return formerly.get(a.model) !== oldA.model;
  return a.relation === oldB.relation || b.relation === oldA.relation;
}

export function pairByName<Part extends Named>(before: readonly Part[], after: readonly Part[]): Map<Part, Part> {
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
  const kept = new Set<string | undefined>(after.map(({ key }) => key));
  const fresh = after.filter(
    ({ key, renamedFrom }) => old.has(renamedFrom) && old.get(key)?.renamedFrom !== renamedFrom,
  );
  const hinted = new Map<string | undefined, Part>(fresh.map((part) => [part.key, part]));
  const takers = new Map<string | undefined, number>();
  const count = (name: string | undefined, change: number): void =>
    void takers.set(name, (takers.get(name) ?? 0) + change);
  for (const { renamedFrom } of fresh) count(renamedFrom, 1);

  // A hint that fails leaves its old name taken, so the part that now has that name is looked at again.
  const doubtful = [...fresh];
  for (const { key, renamedFrom } of doubtful) {
    const isPossible = !old.has(key) || !!takers.get(key) || !kept.has(renamedFrom);
    if (isPossible || !hinted.delete(key)) continue;
    count(renamedFrom, -1);
    const next = hinted.get(renamedFrom);
    if (next) doubtful.push(next);
  }
  return [...hinted.values()];
}
