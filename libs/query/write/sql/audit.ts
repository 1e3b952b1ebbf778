import { keyOf, modelNamed, scalarsOf, type JoinSide, type JoinTable, type Model, type ScalarField } from '#schema';
import { quoteText } from '#sql';
import { AUDIT_TABLE } from '#system-tables';
import { outputSql } from '#values';
import { actorIdOf, actorTypeOf } from '../../principal.ts';
import type { SqlBuilder } from '../../sql/builder.ts';
import { jsonObject } from '../../sql/json.ts';
import { and, not, or, TRUE } from '../../sql/logic.ts';
import { column, isLive, newRow, type Row } from '../../sql/row.ts';
import type { WriteSql } from '../unit.ts';
import { aliased, differs } from './columns.ts';
import { recordIdSql } from './record-id.ts';

/** Rows of a statement: `SELECT ... FROM <from> WHERE <where>`. */
export interface Rows {
  readonly row: Row;
  readonly from: string;
  readonly where: string;
}

const REDACTED = `'[redacted]'::text`;
const NOTHING = 'NULL::json';

/**
 * Writes entries in the order given. Each function below makes the query for one kind, or none if it is not audited.
 */
export function insertEntries<Data>(sql: WriteSql<Data>, entries: readonly string[]): string {
  const actorType = sql.parameter('text', ({ principal }) => actorTypeOf(principal));
  const actorId = sql.parameter('text', ({ principal }) => actorIdOf(principal));
  const requestId = sql.parameter('text', ({ writer }) => writer.requestId);
  const address = sql.parameter('text', ({ writer }) => writer.address);
  return `INSERT INTO ${sql.table(AUDIT_TABLE)}
      (model, record_id, action, before, after, actor_type, actor_id, request_id, address)
    SELECT entry.*, ${actorType}, ${actorId}, ${requestId}, ${address}
    FROM (${entries.join('\nUNION ALL ')}) entry`;
}

export function arrivalEntries(sql: SqlBuilder, action: 'create' | 'restore', rows: Rows): string[] {
  return entries(sql, rows, `'${action}'`, NOTHING, wholeRecord(sql, rows.row));
}

/** `rows` are as they were. One that was soft-deleted already is being purged. */
export function deletionEntries(sql: SqlBuilder, rows: Rows): string[] {
  const live = isLive(rows.row);
  const action = live === TRUE ? `'delete'` : `CASE WHEN ${live} THEN 'delete' ELSE 'purge' END`;
  return entries(sql, rows, action, wholeRecord(sql, rows.row), NOTHING);
}

/**
 * Holds those of `fields` that changed. When a model tracks only some fields, a change to the others leaves no entry.
 */
export function updateEntries(sql: SqlBuilder, rows: Rows, before: Row, fields: readonly ScalarField[]): string[] {
  const { row } = rows;
  const tracked = fields.filter((field) => isTracked(row.model, field));
  const changed = (field: ScalarField): string => differs(field, column(before, field), column(row, field));
  const side = (of: Row): string => {
    const members = tracked.map((field) => {
      const value = `coalesce(to_json(${auditedValue(sql, of, field)})::text, 'null')`;
      return `CASE WHEN ${changed(field)} THEN ${quoteText(`${JSON.stringify(field.name)}:`)} || ${value} END`;
    });
    return `('{' || array_to_string(ARRAY[${members.join(', ')}]::text[], ',') || '}')::json`;
  };
  const where = row.model.audit?.track ? and(rows.where, or(...tracked.map(changed))) : rows.where;
  return entries(sql, { ...rows, where }, `'update'`, side(before), side(row));
}

/**
 * An entry for one end of each pair in `pairs`, a subquery with the columns of a join table. It holds the id of the
 * other end under the name of the relation.
 */
export function pairEntries(
  sql: SqlBuilder,
  action: 'link' | 'unlink',
  join: JoinTable,
  end: 'a' | 'b',
  pairs: string,
): string[] {
  const alias = sql.alias();
  const endRow = (side: JoinSide, name: string): { row: Row; from: string } => {
    const row = newRow(sql, modelNamed(sql.schema, side.model));
    const key = keyOf(row.model).map((field) => aliased(field, `${alias}."${name}"`));
    return { row, from: `LATERAL (SELECT ${key.join(', ')}) ${row.alias}` };
  };
  const [a, b] = [endRow(join.a, 'A'), endRow(join.b, 'B')];
  const [own, other] = end === 'a' ? [a, b] : [b, a];
  const { relation } = join[end];
  if (own.row.model.audit?.track?.includes(relation) === false) return [];

  const change = jsonObject(keyOf(other.row.model).map((field) => [relation, auditedValue(sql, other.row, field)]));
  const rows = { row: own.row, from: `${pairs} ${alias}, ${a.from}, ${b.from}`, where: TRUE };
  return action === 'link'
    ? entries(sql, rows, `'link'`, NOTHING, change)
    : entries(sql, rows, `'unlink'`, change, NOTHING);
}

/** A key that is itself a secret is logged as its digest. */
export function auditIdSql(sql: SqlBuilder, row: Row): string {
  const id = recordIdSql(sql, row);
  return keyOf(row.model).some(isSecret) ? `encode(sha256(convert_to(${id}, 'UTF8')), 'hex')` : id;
}

function entries(sql: SqlBuilder, { row, from, where }: Rows, action: string, before: string, after: string): string[] {
  if (!row.model.audit) return [];
  const columns = [`${quoteText(row.model.name)}::text`, auditIdSql(sql, row), `${action}::text`, before, after];
  return [`SELECT ${columns.join(', ')} FROM ${from} WHERE ${where}`];
}

function wholeRecord(sql: SqlBuilder, row: Row): string {
  const tracked = scalarsOf(row.model).filter((field) => isTracked(row.model, field));
  return jsonObject(tracked.map((field) => [field.name, auditedValue(sql, row, field)]));
}

/** A secret is replaced here, in the statement, so that no copy of it is ever made. */
export function auditedValue(sql: SqlBuilder, row: Row, field: ScalarField): string {
  const value = column(row, field);
  return isSecret(field)
    ? `CASE WHEN ${not(`${value} IS NULL`)} THEN ${REDACTED} END`
    : outputSql(sql.schema, field, value);
}

function isSecret({ pii, sensitive, writeOnly }: ScalarField): boolean {
  return pii || sensitive || writeOnly;
}

/** The key is always tracked: history needs to know when an id passed to another record. */
function isTracked({ audit, key }: Model, { name }: ScalarField): boolean {
  return audit?.track === undefined || audit.track.includes(name) || key.includes(name);
}
