import { keyOf, modelNamed, scalarsOf, type EventKind, type JoinTable } from '#schema';
import { quoteText } from '#sql';
import { OUTBOX_TABLE, TENANT_ID_FUNCTION } from '#system-tables';
import { layoutOf, snapshotSql } from '../../events/snapshot.ts';
import type { SqlBuilder } from '../../sql/builder.ts';
import { jsonObject } from '../../sql/json.ts';
import { and } from '../../sql/logic.ts';
import { column, fromItem, isLive, newRow } from '../../sql/row.ts';
import type { WriteSql } from '../unit.ts';
import { auditedValue, auditIdSql, type Rows } from './audit.ts';
import { pairColumn } from './join-table.ts';

/** Writes the events that `eventsOf` selects, in the order given. */
export function insertEvents<Data>(sql: WriteSql<Data>, events: readonly string[]): string {
  const requestId = sql.parameter('text', ({ writer }) => writer.requestId);
  const traceparent = sql.parameter('text', ({ writer }) => writer.traceparent ?? null);
  return `INSERT INTO ${OUTBOX_TABLE}
      (tenant_id, schema_hash, request_id, traceparent, model, kind, layout, record_id, data, snapshot)
    SELECT ${sql.routine(TENANT_ID_FUNCTION)}(), ${quoteText(sql.schema.hash)}, ${requestId}, ${traceparent}, event.*
    FROM (${events.join('\nUNION ALL ')}) event`;
}

/** The query for an event about each of the rows, or none if their model does not emit the kind. */
export function eventsOf(sql: SqlBuilder, kind: EventKind, { row, from, where }: Rows): string[] {
  const { model } = row;
  if (!model.emit?.includes(kind)) return [];
  const shown = scalarsOf(model).filter(({ writeOnly }) => !writeOnly);
  const columns = [
    ...[model.name, kind, layoutOf(model)].map((text) => `${quoteText(text)}::text`),
    auditIdSql(sql, row),
    jsonObject(shown.map((field) => [field.name, auditedValue(sql, row, field)])),
    snapshotSql(row),
  ];
  return [`SELECT ${columns.join(', ')} FROM ${from} WHERE ${where}`];
}

/** Linking or unlinking updates the records at both ends. This is for one end of `pairs`, rows of the join table. */
export function pairEvents(sql: SqlBuilder, join: JoinTable, end: 'a' | 'b', pairs: string): string[] {
  const row = newRow(sql, modelNamed(sql.schema, join[end].model));
  const isEnd = keyOf(row.model).map(
    (field) => `${column(row, field)} IN (SELECT ${pairColumn(end)} FROM ${pairs} pair)`,
  );
  return eventsOf(sql, 'updated', { row, from: fromItem(sql, row), where: and(...isEnd, isLive(row)) });
}
