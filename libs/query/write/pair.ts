import { keyOf, modelNamed, type RelationField } from '#schema';
import type { Image } from './image.ts';
import { insertEntries, pairEntries } from './sql/audit.ts';
import { storedType } from './sql/columns.ts';
import { insertEvents, pairEvents } from './sql/emit.ts';
import { inputRows } from './sql/input-rows.ts';
import { ENDS, joinEndOf, type JoinEnd } from './sql/join-table.ts';
import { judgeOutcome } from './steps/judge-outcome.ts';
import { lockNamed, type Named } from './steps/lock.ts';
import type { Unit, WriteSql } from './unit.ts';
import { isFollowedByRules } from './followed.ts';

type Pair = Readonly<Record<'a' | 'b', Image>>;

/**
 * Adds or removes a row of a join table, and tells whether there was anything to do. It is an update of `record`, and
 * the other has only to be readable, as a tag is. But where rules follow the relation from the other side, as they do
 * a project's members, it is an update of that one too: or anyone could add the project to their own record.
 */
export async function changePair(
  unit: Unit,
  action: 'link' | 'unlink',
  record: Named,
  relation: RelationField,
  related: Named,
): Promise<boolean> {
  const { schema } = unit.writer;
  const end = joinEndOf(schema, relation);
  const isMutual = isFollowedByRules(schema, related.model, end.join[end.other].relation);
  const { image: own } = await lockNamed(unit, record, 'update');
  const { image: other } = await lockNamed(unit, related, isMutual ? 'update' : 'read');

  const pair: Pair = end.own === 'a' ? { a: own, b: other } : { a: other, b: own };
  if ((await writePairs(unit, action, end, [pair])) === 0) return false;
  await judgeOutcome(unit, record.model, [own], [own]);
  if (isMutual) await judgeOutcome(unit, related.model, [other], [other]);
  return true;
}

/** Writes and audits pairs of records that are locked and judged already, and counts those that made a change. */
export async function writePairs(
  unit: Unit,
  action: 'link' | 'unlink',
  end: JoinEnd,
  pairs: readonly Pair[],
): Promise<number> {
  const shape = `${action} ${end.join.table}`;
  const changed = await unit.query<unknown, readonly Pair[]>(shape, (sql) => pairsSql(sql, action, end), pairs);
  unit.touch(changed.length);
  return changed.length;
}

function pairsSql(sql: WriteSql<readonly Pair[]>, action: 'link' | 'unlink', { join }: JoinEnd): string {
  const input = inputRows(sql, true, (pairs: readonly Pair[]) => pairs);
  const [a, b] = ENDS.flatMap((end) =>
    keyOf(modelNamed(sql.schema, join[end].model)).map((field) =>
      input.cell(storedType(field), (pair) => pair[end].get(field.name)),
    ),
  );
  const table = sql.table(join.table);
  const change =
    action === 'link'
      ? `INSERT INTO ${table} ("A", "B") SELECT ${a}, ${b} FROM ${input.from()} WHERE ${sql.fence()} ON CONFLICT DO NOTHING`
      : `DELETE FROM ${table} USING ${input.from()} WHERE ${sql.fence(`"A" = ${a}`, `"B" = ${b}`)}`;
  const entries = ENDS.flatMap((end) => pairEntries(sql, action, join, end, 'written'));
  const events = ENDS.flatMap((end) => pairEvents(sql, join, end, 'written'));
  return `WITH written AS (${change} RETURNING "A", "B")
    ${entries.length > 0 ? `, audited AS (${insertEntries(sql, entries)})` : ''}
    ${events.length > 0 ? `, emitted AS (${insertEvents(sql, events)})` : ''}
    SELECT FROM written`;
}
