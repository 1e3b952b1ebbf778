import { fileHoldersOf, mayAllowAnonymous, type FileHolder } from '#schema';
import { fieldPolicy } from '../policy/field-policy.ts';
import { rowPolicy, visible } from '../policy/row-policy.ts';
import { isService } from '../policy/rules.ts';
import type { Principal } from '../principal.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { and, exists, FALSE, not, or, TRUE } from '../sql/logic.ts';
import { column, fromItem, isLive, newRow, type Row } from '../sql/row.ts';
import { objectionTo } from '../write/input/members.ts';

// Conditions on `file`, the alias of a row of the files table. Nothing about access is stored with a file: it is asked
// of the records that hold it, so it changes the moment that they or their policies do.

/** A service key reads every file. Others read their own uploads, and the files of fields that they can read. */
export function readableFile(sql: SqlBuilder, file: string): string {
  if (sql.decide(isService)) return isFinished(file);
  const own = sql.decide(isAnonymous) ? FALSE : isOwnUpload(sql, file, 'uploaded');
  const shown = heldWhere(sql, file, (row, { field }) => and(visible(sql, row), fieldPolicy(sql, 'read', row, field)));
  return or(own, and(isFinished(file), shown));
}

/** An anonymous upload can be attached but not read, or anyone could use the tenant to publish anything. */
export function attachableFile(sql: SqlBuilder, file: string): string {
  return or(readableFile(sql, file), sql.decide(isAnonymous) ? isOwnUpload(sql, file, 'uploaded') : FALSE);
}

/** Of a readable file. Every holder must agree, or a reader could attach it to a record of their own and rename it. */
export function changeableFile(sql: SqlBuilder, file: string): string {
  if (sql.decide(isService)) return TRUE;
  const refuses = (row: Row, holder: FileHolder): string =>
    not(and(visible(sql, row), mayWrite(sql, 'update', row, holder)));
  return not(heldWhere(sql, file, refuses));
}

/** What a signed link needs, whoever made it. */
export function linkableFile(sql: SqlBuilder, file: string): string {
  return or(`${file}.state = 'uploaded'`, and(isFinished(file), heldWhere(sql, file, isLive)));
}

/** Anonymous callers cannot be told apart. They prove an upload theirs by its id, which only its uploader was told. */
export function isOwnUpload(sql: SqlBuilder, file: string, state: 'pending' | 'uploaded'): string {
  if (!fileHoldersOf(sql.schema).some((holder) => mayUploadTo(sql, holder))) return FALSE;
  const id = sql.parameter('text', ({ principal }) => (principal.kind === 'anonymous' ? null : principal.id));
  return and(
    `${file}.state = '${state}'`,
    `${file}.uploader_type = ${sql.parameter('text', ({ principal }) => principal.kind)}`,
    sql.decide(isAnonymous) ? TRUE : `${file}.uploader_id = ${id}`,
  );
}

/** False when the rules let the caller write the field of no record at all. It reads no row. */
export function mayUploadTo(sql: SqlBuilder, holder: FileHolder): boolean {
  const { model, field } = holder;
  return (['create', 'update'] as const).some((action) => {
    if (sql.decide(isAnonymous) && !mayAllowAnonymous(model, field, action)) return false;
    return mayWrite(sql, action, newRow(sql, model), holder) !== FALSE;
  });
}

function mayWrite(sql: SqlBuilder, action: 'create' | 'update', row: Row, { model, field }: FileHolder): string {
  if (sql.decide((principal) => objectionTo(model, field, principal, action) !== undefined)) return FALSE;
  return and(rowPolicy(sql, action, row), fieldPolicy(sql, action, row, field));
}

function heldWhere(sql: SqlBuilder, file: string, condition: (row: Row, holder: FileHolder) => string): string {
  return or(
    ...fileHoldersOf(sql.schema).map((holder) => {
      const row = newRow(sql, holder.model);
      const value = column(row, holder.field);
      const holds = holder.field.list ? `${value} @> ARRAY[${file}.id]` : `${value} = ${file}.id`;
      return exists(fromItem(sql, row), and(holds, condition(row, holder)));
    }),
  );
}

function isFinished(file: string): string {
  return `${file}.state IN ('uploaded', 'attached')`;
}

function isAnonymous({ kind }: Principal): boolean {
  return kind === 'anonymous';
}
