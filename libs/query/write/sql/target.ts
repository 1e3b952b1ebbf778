import { keyOf, modelNamed, scalarNamed, type Model } from '#schema';
import { fieldPolicy } from '../../policy/field-policy.ts';
import { restorable, rowPolicy } from '../../policy/row-policy.ts';
import { isService } from '../../policy/rules.ts';
import { stateSql } from '../../read/etag.ts';
import { filtersSql } from '../../read/filter.ts';
import { idSql } from '../../read/id.ts';
import type { Filter } from '../../request/filters.ts';
import type { Id } from '../../request/target.ts';
import type { SqlBuilder } from '../../sql/builder.ts';
import { and, not, TRUE } from '../../sql/logic.ts';
import { column, fromItem, isLive, newRow, type Row } from '../../sql/row.ts';
import type { Image } from '../image.ts';
import { MATCHED_ROWS, TOUCHED_ROWS } from '../limits.ts';
import type { WriteSql } from '../unit.ts';
import { columnsOf, ORDINAL, storedType } from './columns.ts';
import { policyGuard, referencesToSoftDeleting, refersToNoDeleted, type Guard } from './guards.ts';
import { inputRows } from './input-rows.ts';

/** The rows that a caller asked to write. `states` is the slot of the states that If-Match accepts. */
export type Sought =
  | { readonly kind: 'id'; readonly id: Id; readonly states?: number }
  | { readonly kind: 'filter'; readonly filters: readonly Filter[] };

/** A field of the row that must equal the field `from` of an image, which is read as `sqlType`. */
export interface Match {
  readonly field: string;
  readonly from: string;
  readonly sqlType: string;
}

/** Which rows a statement is about. It holds no values, so it can be part of the statement's shape. */
export interface Scope {
  readonly model: string;
  readonly find: Sought | { readonly kind: 'images'; readonly matches: readonly Match[] };
  readonly among: 'live' | 'deleted' | 'all';
  /** Absent for a cascade, which the policies of the record that caused it have allowed. */
  readonly action?: 'read' | 'update' | 'delete' | 'restore';
  /** Leaves out rows that a cascade would delete, because a record that they belong to is deleted. */
  readonly withLiveOwners?: boolean;
}

export interface Target {
  readonly scope: Scope;
  /** The slots of `find`. */
  readonly values?: readonly unknown[];
  readonly images?: readonly Image[];
}

export type Lock = 'UPDATE' | 'NO KEY UPDATE' | 'KEY SHARE';

export function matching(model: Model, fields: readonly string[]): Scope['find'] {
  const matches = fields.map((field) => ({ field, from: field, sqlType: storedType(scalarNamed(model, field)) }));
  return { kind: 'images', matches };
}

/**
 * The rows of a target, numbered and locked. A row that another write holds is waited for, and read as that left it.
 */
export function targetSql<Data extends { target: Target }>(sql: WriteSql<Data>, scope: Scope, lock?: Lock): string {
  const { find } = scope;
  const row = newRow(sql, modelNamed(sql.schema, scope.model));
  const locking = lock ? `FOR ${lock} OF ${row.alias}` : '';
  const present = presentSql(sql, row, scope);
  if (find.kind === 'id') {
    return `SELECT 0 AS ${ORDINAL}, ${columnsOf(row)} FROM ${fromItem(sql, row)}
      WHERE ${sql.fence(idSql(sql, row, find.id), present, seenSql(sql, row, scope))} ${locking}`;
  }

  // Locking in the order of the key keeps two writes to the same rows from deadlocking.
  const byKey = `ORDER BY ${columnsOf(row, keyOf(row.model))}`;
  if (find.kind === 'filter') {
    const chosen = [present, seenSql(sql, row, scope), allowedSql(sql, row, scope), filtersSql(sql, row, find.filters)];
    return `SELECT (row_number() OVER ())::integer - 1 AS ${ORDINAL}, matched.* FROM (
      SELECT ${columnsOf(row)} FROM ${fromItem(sql, row)}
      WHERE ${sql.fence(...chosen)} ${byKey} LIMIT ${MATCHED_ROWS.max + 1} ${locking}
    ) matched`;
  }

  const input = inputRows(sql, true, ({ target }) => target.images ?? []);
  const position = input.cell('integer', (_, index) => index);
  const equal = find.matches.map(
    ({ field, from, sqlType }) =>
      `${column(row, scalarNamed(row.model, field))} = ${input.cell(sqlType, (image) => image.get(from))}`,
  );
  return `SELECT ${position} AS ${ORDINAL}, ${columnsOf(row)} FROM ${input.from()}, ${fromItem(sql, row)}
    WHERE ${sql.fence(...equal, present)} ${byKey} LIMIT ${TOUCHED_ROWS.max + 1} ${locking}`;
}

/**
 * What `targetSql` left to be judged. By id, a row out of sight is not found and one out of reach is refused. A filter
 * passes over both. Rows named by images are known to exist, so both are refused.
 */
export function targetGuards(sql: SqlBuilder, scope: Scope, row: Row): Guard[] {
  const { find, action = 'write' } = scope;
  if (find.kind === 'filter') {
    return [{ holds: `${row.alias}.${ORDINAL} < ${MATCHED_ROWS.max}`, fault: { kind: 'excess' } }];
  }
  const allowed = allowedSql(sql, row, scope);
  if (find.kind === 'images')
    return [
      policyGuard(action, and(seenSql(sql, row, scope), allowed, matchesSeenSql(sql, row, scope.action, find.matches))),
    ];
  const fresh = find.states === undefined ? TRUE : `${stateSql(sql, row)} = ANY (${sql.slot('text[]', find.states)})`;
  return [policyGuard(action, allowed), { holds: fresh, fault: { kind: 'stale' } }];
}

function presentSql(sql: SqlBuilder, row: Row, { among, withLiveOwners }: Scope): string {
  const owners = withLiveOwners
    ? referencesToSoftDeleting(sql, row).filter(({ link }) => link.onDelete === 'Cascade')
    : [];
  const state = { live: isLive(row), deleted: not(isLive(row)), all: TRUE }[among];
  return and(state, ...owners.map((reference) => refersToNoDeleted(sql, row, reference)));
}

function seenSql(sql: SqlBuilder, row: Row, { action }: Scope): string {
  if (action === undefined) return TRUE;
  return action === 'restore' ? restorable(sql, row) : rowPolicy(sql, 'read', row);
}

/** An upsert that answered with the record it matched would tell whose a hidden value is. */
function matchesSeenSql(sql: SqlBuilder, row: Row, action: Scope['action'], matches: readonly Match[]): string {
  if (action === undefined || sql.decide(isService)) return TRUE;
  return and(...matches.map(({ field }) => fieldPolicy(sql, 'read', row, scalarNamed(row.model, field))));
}

function allowedSql(sql: SqlBuilder, row: Row, { action }: Scope): string {
  return action === 'update' || action === 'delete' ? rowPolicy(sql, action, row) : TRUE;
}
