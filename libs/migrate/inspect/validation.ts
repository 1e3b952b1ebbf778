import { qualify, quoteName, type Store } from '#sql';
import { checkValue, outputSql, parseJson } from '#values';
import { NAMED_ROWS, VALIDATED } from '../limits.ts';
import type { Revalidation } from '../plan/revalidations.ts';
import type { Warning } from '../plan/warnings.ts';
import { rowId } from './preflight.ts';

/** Validators run in this process and not in PostgreSQL, so they get only a sample of the rows, and little time. */
export async function invalidRows(
  { database, namespace }: Store,
  revalidations: readonly Revalidation[],
): Promise<Warning[]> {
  const warnings: Warning[] = [];
  for (const { schema, table, field, column } of revalidations) {
    const sample = await database.query<{ id: string; json: string }>({
      text: `SELECT id, json FROM (
               SELECT ${rowId(table)} AS id, to_json(${outputSql(schema, field, quoteName(column))})::text AS json
               FROM ${qualify(namespace, table.before.name)} LIMIT ${VALIDATED.rows}
             ) sample WHERE length(json) <= ${VALIDATED.length} AND json <> 'null'`,
    });
    const deadline = performance.now() + VALIDATED.ms;
    const ids = sample
      .filter(({ json }) => performance.now() < deadline && 'errors' in checkValue(schema, field, parseJson(json)))
      .map(({ id }) => id);
    if (ids.length === 0) continue;
    const message = `The validators of ${table.after.key}.${field.name} reject at least ${ids.length} of its rows. They stay as they are, but a write that sends such a value back will fail. Ids: ${ids.slice(0, NAMED_ROWS).join('; ')}.`;
    warnings.push({ code: 'invalid_rows', message });
  }
  return warnings;
}
