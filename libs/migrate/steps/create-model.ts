import { qualify, quoteName } from '#sql';
import { withKey, type Column, type Table } from '../layout/layout.ts';
import type { Site } from '../plan/site.ts';
import { createIndex } from './add-index.ts';
import { identityClause } from './identity.ts';
import { allChecks } from './set-enum-values.ts';
import type { Step } from './step.ts';

export function createModel(table: Table): Step {
  return {
    kind: 'create_model',
    risk: 'safe',
    reason: 'new_table',
    summary: `Create ${table.joins ? `the join table ${table.name}` : table.key}`,
    model: table.key,
    locks: [],
    compatible: true,
    script: (site) => ({ create: statements(site, table) }),
  };
}

function statements(site: Site, table: Table): string[] {
  const name = qualify(site.namespace, table.name);
  const column = (field: string): string => withKey(table.columns, field).name;
  const lines = [
    ...table.columns.map((each) => definition(site, each)),
    ...table.indexes
      .filter(({ kind }) => kind === 'primary')
      .map((index) => `CONSTRAINT ${quoteName(index.name)} PRIMARY KEY (${index.parts.sql(column)})`),
    ...allChecks(table).map((check) => `CONSTRAINT ${quoteName(check.name)} CHECK (${check.condition.sql(column)})`),
  ];
  return [
    `CREATE TABLE ${name} (\n  ${lines.join(',\n  ')}\n)`,
    ...table.indexes
      .filter(({ kind }) => kind !== 'primary')
      .map((index) => createIndex(index, quoteName(index.name), name, column)),
  ];
}

function definition(site: Site, { name, type, nullable, default: value, sequence }: Column): string {
  return [
    quoteName(name),
    type,
    !nullable && 'NOT NULL',
    value && `DEFAULT ${value}`,
    sequence && identityClause(site, sequence),
  ]
    .filter(Boolean)
    .join(' ');
}
