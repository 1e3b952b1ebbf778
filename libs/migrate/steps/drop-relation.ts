import { quoteName } from '#sql';
import type { ForeignKey, Table } from '../layout/layout.ts';
import { alterTable, type Step } from './step.ts';

export function dropRelation(table: Table, key: ForeignKey, target: Table): Step {
  return {
    kind: 'drop_relation',
    risk: 'safe',
    reason: 'drops_constraint',
    summary: `Unlink ${table.key} from ${target.key} by ${key.fields.join(', ')}`,
    model: table.key,
    field: key.relation,
    locks: [table, target],
    script: (site) => ({ unlink: [alterTable(site, table, `DROP CONSTRAINT ${quoteName(key.name)}`)] }),
  };
}
