import { Problem } from '#problem';
import { fileHoldersOf } from '#schema';
import { qualify, quoteName, type Queryable } from '#sql';
import { STATE_TABLE } from '#system-tables';
import type { FileSite } from '../site.ts';

interface Column {
  readonly table: string;
  readonly column: string;
  readonly list: boolean;
}

/** `&&` can use an index, but where it does not, it compares each row with every id. */
const FEW_IDS = 20;

/**
 * Those of the files that any row holds: live or soft-deleted, in the schema's columns or in those that a deploy has
 * hidden and a rollback would bring back. The columns are found in one statement and read in the next, so both must
 * see the same version.
 */
export async function heldAmong(
  { namespace, schema }: Pick<FileSite, 'namespace' | 'schema'>,
  connection: Queryable,
  ids: readonly string[],
): Promise<Set<string>> {
  const state = qualify(namespace, STATE_TABLE);
  // A runtime has no other use for the migration engine, so it does not load it at start.
  const { hiddenIdColumnsSql } = await import('#migrate');
  const [before] = await connection.query<{ version: number; hidden: Column[] }>({
    text: `SELECT version, (SELECT coalesce(json_agg(hidden), '[]') FROM (${hiddenIdColumnsSql(namespace)}) hidden) AS hidden
             FROM ${state} WHERE schema_hash = $1`,
    values: [schema.hash],
  });
  if (!before) throw overtaken();

  const live = fileHoldersOf(schema).map(({ model, field }) => ({
    table: model.table,
    column: field.column,
    list: field.list,
  }));
  const queries = [...live, ...before.hidden].map(({ table, column, list }) => {
    const [value, from] = [`holder.${quoteName(column)}`, `${qualify(namespace, table)} holder`];
    if (!list) return `SELECT ${value} FROM ${from} WHERE ${value} = ANY ($1)`;
    const mayHold = ids.length <= FEW_IDS ? `${value} && $1` : `cardinality(${value}) > 0`;
    return `SELECT item.id FROM ${from}, unnest(${value}) item (id) WHERE ${mayHold} AND item.id = ANY ($1)`;
  });
  const [after] = await connection.query<{ held: string[] }>({
    text: `SELECT ARRAY(SELECT unnest($1::uuid[]) INTERSECT (${queries.join(' UNION ALL ') || 'SELECT NULL::uuid'})) AS held
             FROM ${state} WHERE version = $2`,
    values: [ids, before.version],
  });
  if (!after) throw overtaken();
  return new Set(after.held);
}

function overtaken(): Problem {
  return new Problem('unavailable', 'The schema has just changed. Try again.', { retryAfterSeconds: 1 });
}
