import type { Layout, Named, Table } from '../layout/layout.ts';
import type { TableChange } from './changes.ts';
import { pairBy, type Matching } from './matching.ts';

/**
 * Gives each table, column and enum value an id that lasts through renames, and that a later namesake does not share.
 * Keys are paths such as `Post.title`. An id is distinct among its siblings, and is the part's own key unless listed.
 */
export type Lineage = Readonly<Record<string, string>>;

function pathOf(...parts: readonly Named[]): string {
  return parts.map(({ key }) => key).join('.');
}

function idOf(lineage: Lineage, ...parts: readonly [...Named[], Named]): string {
  const path = pathOf(...parts);
  return (Object.hasOwn(lineage, path) ? lineage[path] : parts.at(-1)?.key) ?? path;
}

export function nextLineage(lineage: Lineage, tables: readonly TableChange[], version: number): Lineage {
  const ids: [string, string][] = [];
  const note = (parents: readonly Named[], part: Named, id = `${part.key}@${version}`): void => {
    if (id !== part.key) ids.push([pathOf(...parents, part), id]);
  };
  for (const { before, after, columns } of version === 1 ? [] : tables) {
    note([], after, before && idOf(lineage, before));
    if (!before) continue;
    for (const { before: old, after: column, values } of columns) {
      note([after], column, old && idOf(lineage, before, old));
      if (!old) continue;
      for (const value of column.values ?? []) {
        const was = values.get(value);
        note([after, column], value, was && idOf(lineage, before, old, was));
      }
    }
  }
  return Object.fromEntries(ids);
}

/** The table with an id on each of its parts. One that has them already is left as it is. */
export function identify(table: Table, lineage: Lineage): Table {
  if (table.id) return table;
  return {
    ...table,
    id: idOf(lineage, table),
    columns: table.columns.map((column) => ({
      ...column,
      id: idOf(lineage, table, column),
      values: column.values?.map((value) => ({ ...value, id: idOf(lineage, table, column, value) })),
    })),
  };
}

export function identified(layout: Layout, lineage: Lineage): Layout {
  return layout.map((table) => identify(table, lineage));
}

/** For a rollback. */
export function matchById(before: Layout, after: Layout): Matching {
  const byId = <Part extends Named>(old: readonly Part[], now: readonly Part[]): Map<Part, Part> =>
    pairBy(new Map<Part, Part>(), old, now, ({ id, key }) => id ?? key);
  return {
    tables: () => byId(before, after),
    columns: (old, now) => byId(old.columns, now.columns),
    values: ({ values: old = [] }, { values: now = [] }) => {
      // A value holds no data of its own, so one that was removed and added again is as good as the same.
      const pairs = pairBy(byId(old, now), old, now, ({ key }) => key);
      return pairBy(pairs, old, now, ({ name }) => name);
    },
  };
}
