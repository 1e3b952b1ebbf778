import { qualify, quoteName } from '#sql';
import type { StoredTable, Table } from '../layout/layout.ts';
import { keptName } from '../layout/names.ts';
import { artifactAt, type Site } from '../plan/site.ts';
import { dropIndexSql } from './drop-index.ts';
import { allChecks } from './set-enum-values.ts';
import { alterTable, type Step } from './step.ts';

/** Hides the table, stripped of indexes and checks, whose names a later model may want. */
export function dropModel(table: Table): Step {
  return {
    kind: 'drop_model',
    risk: 'destructive',
    reason: 'hides_data',
    summary: `Drop ${table.joins ? `the join table ${table.name}` : table.key}, keeping its rows as an artifact`,
    model: table.key,
    locks: [table],
    keeps: { table },
    script: (site) => {
      const kept = keptTable(site, table);
      const sequences = table.columns.flatMap(({ sequence }, place) => {
        const name = kept.columns[place]?.sequence;
        return sequence && name
          ? [`ALTER SEQUENCE ${qualify(site.namespace, sequence)} RENAME TO ${quoteName(name)}`]
          : [];
      });
      return {
        release: [
          ...table.indexes.map((index) => dropIndexSql(site, table, index)),
          ...allChecks(table).map(({ name }) => alterTable(site, table, `DROP CONSTRAINT ${quoteName(name)}`)),
          ...sequences,
        ],
        vacate: [alterTable(site, table, `RENAME TO ${quoteName(kept.name)}`)],
      };
    },
  };
}

/** The table as the step leaves it. */
export function keptTable(site: Site, table: Table): StoredTable {
  return {
    key: table.key,
    name: keptName(artifactAt(site, table)),
    identifiedBy: table.identifiedBy,
    columns: table.columns.map((column) => {
      const { id, key, name, type, label, nullable, values } = column;
      const sequence = column.sequence && keptName(artifactAt(site, table, column));
      return { id, key, name, type, label, nullable, values, default: column.default, sequence };
    }),
  };
}
