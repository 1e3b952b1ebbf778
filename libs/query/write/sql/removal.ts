import { keyOf, modelNamed, scalarNamed, scalarsOf } from '#schema';
import { quoteName } from '#sql';
import { SYSTEM_PREFIX } from '#system-tables';
import type { SqlBuilder } from '../../sql/builder.ts';
import { and, TRUE } from '../../sql/logic.ts';
import { column, fromItem, isLive, newRow, type Row } from '../../sql/row.ts';
import { linkingFields } from '../image.ts';
import type { WriteSql } from '../unit.ts';
import { arrivalEntries, deletionEntries, pairEntries, type Rows } from './audit.ts';
import { bookkeeping, columnsOf, instantSql, ORDINAL, sameKey } from './columns.ts';
import { eventsOf } from './emit.ts';
import { Frame } from './frame.ts';
import { joinEndsOf, pairColumn } from './join-table.ts';
import { targetGuards, targetSql, type Scope, type Target } from './target.ts';

/**
 * - `delete`: deletes rows for good.
 * - `announce`: only audits rows that a foreign key is about to delete.
 * - `trash`: marks rows as deleted.
 * - `restore`: takes the mark away.
 */
export type Removal = 'delete' | 'announce' | 'trash' | 'restore';

export interface RemovalShape {
  readonly scope: Scope;
  readonly removal: Removal;
}

export interface RemovalData {
  readonly target: Target;
  /** The time of the deletion that a cascade is part of. A restore finds the cascade again by it. */
  readonly deletedAt?: string | null;
}

const IMAGE = `${SYSTEM_PREFIX}image`;

/** For `trash` and `restore` it gives each row's linking fields, with the time of deletion that was set or cleared. */
export function removalSql(sql: WriteSql<RemovalData>, { scope, removal }: RemovalShape): string {
  const frame = new Frame(sql);
  const row = newRow(sql, modelNamed(sql.schema, scope.model));
  const target = `target ${row.alias}`;
  frame.with('target', targetSql(sql, scope, 'UPDATE'));
  const accepted = frame.judge([{ row, from: target, guards: targetGuards(sql, scope, row) }]);
  if (removal === 'trash' || removal === 'restore') return markSql(sql, frame, row, accepted, removal);

  const stored = newRow(sql, row.model);
  if (removal === 'delete') {
    const where = and(sameKey(stored, row), accepted);
    frame.with(
      'written',
      `DELETE FROM ${fromItem(sql, stored)} USING ${target} WHERE ${where} RETURNING ${row.alias}.*`,
    );
  }
  const gone = { row, from: removal === 'delete' ? `written ${row.alias}` : target, where: TRUE };
  frame.audit([...unlinkEntries(sql, gone), ...deletionEntries(sql, gone)]);
  // A row that is purged had its event when it was soft-deleted.
  frame.emit(eventsOf(sql, 'deleted', { ...gone, where: isLive(row) }));
  return frame.finish(gone);
}

function markSql(
  sql: WriteSql<RemovalData>,
  frame: Frame<RemovalData>,
  row: Row,
  accepted: string,
  removal: 'trash' | 'restore',
): string {
  const { model } = row;
  const mark = scalarNamed(model, model.softDelete ?? '');
  const stored = newRow(sql, model);
  const cascadeTime = sql.parameter(mark.sqlType, ({ data }) => data.deletedAt);
  const time = removal === 'trash' ? `coalesce(${cascadeTime}, ${instantSql(mark, 'statement_timestamp()')})` : 'NULL';
  const sets = [...bookkeeping(row).set(mark, time)].map(([field, value]) => `${quoteName(field.column)} = ${value}`);
  const image = linkingFields(sql.schema, model).map((name) => {
    const field = scalarNamed(model, name);
    return `coalesce(${column(stored, field)}, ${column(row, field)})::text`;
  });
  // A deletion is audited as the row was, and a restore as it now is.
  const audited = columnsOf(removal === 'trash' ? row : stored, scalarsOf(model));
  frame.with(
    'written',
    `UPDATE ${fromItem(sql, stored)} SET ${sets.join(', ')}
      FROM target ${row.alias} WHERE ${and(sameKey(stored, row), accepted)}
      RETURNING ${row.alias}.${ORDINAL}, ${audited}, ARRAY[${image.join(', ')}] AS ${IMAGE}`,
  );
  const written = { row, from: `written ${row.alias}`, where: TRUE };
  frame.audit(removal === 'trash' ? deletionEntries(sql, written) : arrivalEntries(sql, 'restore', written));
  frame.emit(eventsOf(sql, removal === 'trash' ? 'deleted' : 'created', written));
  return frame.finish({ ...written, image: `${row.alias}.${IMAGE}` });
}

/** A record's links go with it, which the records at their other ends are to remember. */
function unlinkEntries(sql: SqlBuilder, { row, from }: Rows): string[] {
  return joinEndsOf(sql.schema, row.model).flatMap(({ join, own, other }) => {
    const keys = `SELECT ${columnsOf(row, keyOf(row.model))} FROM ${from}`;
    const pairs = `(SELECT "A", "B" FROM ${sql.table(join.table)} WHERE ${pairColumn(own)} IN (${keys}))`;
    return pairEntries(sql, 'unlink', join, other, pairs);
  });
}
