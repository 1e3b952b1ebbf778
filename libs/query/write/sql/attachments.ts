import { ACTIVE_TYPES, describeFileRules, type FileField, type FileRules } from '#schema';
import { quoteText } from '#sql';
import { FILES_TABLE } from '#system-tables';
import { attachableFile } from '../../files/access.ts';
import type { SqlBuilder } from '../../sql/builder.ts';
import type { Frame } from './frame.ts';
import { valueGuard, type Guard } from './guards.ts';

/** The files that each row of a statement gives to one of its fields. */
export interface Attachment {
  readonly field: FileField;
  /** A `uuid[]`, over a row of `from`. It may be null, or hold nulls. */
  readonly ids: string;
  readonly from: string;
}

/** One answer for a file that is missing and for one that is someone else's. */
const UNKNOWN = 'There is no such file, or it is not yours to attach.';

export function idsIn(field: FileField, value: string): string {
  return field.list ? value : `ARRAY[${value}]`;
}

/**
 * Adds the CTE `offered`: those of the files that the caller may attach. The lock is the one that a foreign key takes.
 * A sweep or a delete locks FOR UPDATE, so of the two the later sees what the earlier did.
 */
export function offerFiles<Data>(sql: SqlBuilder, frame: Frame<Data>, attachments: readonly Attachment[]): void {
  if (attachments.length === 0) return;
  const ids = attachments.map(({ ids: given, from }) => `SELECT unnest(${given}) FROM ${from}`);
  frame.with(
    'offered',
    `SELECT file.id, file.size, file.type FROM ${sql.table(FILES_TABLE)} file
      WHERE file.id = ANY (ARRAY(${ids.join(' UNION ')})) AND ${attachableFile(sql, 'file')}
      FOR KEY SHARE OF file`,
  );
}

/** The rules look only among the offered files, so a refusal tells nothing of any other. */
export function attachmentGuards({ field, ids }: Attachment): Guard[] {
  const none = (among: string): string =>
    `NOT EXISTS (SELECT FROM unnest(${ids}) given (id) WHERE given.id IS NOT NULL AND given.id ${among})`;
  const breaking = (condition: string): string => none(`IN (SELECT id FROM offered WHERE ${condition})`);
  const { size, type } = describeFileRules(field.file);
  return [
    valueGuard(field, none('NOT IN (SELECT id FROM offered)'), 'file_not_found', UNKNOWN),
    valueGuard(field, breaking(`size > ${field.file.maxSize}`), 'file_too_large', size),
    ...(type ? [valueGuard(field, breaking(`NOT ${acceptsTypeSql(field.file)}`), 'file_type', type)] : []),
  ];
}

export function markAttached<Data>(
  sql: SqlBuilder,
  frame: Frame<Data>,
  attachments: readonly Attachment[],
  accepted: string,
): void {
  if (attachments.length === 0) return;
  frame.with(
    'attached',
    `UPDATE ${sql.table(FILES_TABLE)} SET state = 'attached', expires_at = NULL
      WHERE id = ANY (ARRAY(SELECT id FROM offered)) AND expires_at IS NOT NULL AND ${accepted}`,
  );
}

/** As `acceptsType` of #schema. */
function acceptsTypeSql({ types = [] }: FileRules): string {
  const [listed, active] = [types, ACTIVE_TYPES].map((names) => names.map(quoteText).join(', '));
  return `(type IN (${listed}) OR type NOT IN (${active}) AND split_part(type, '/', 1) || '/*' IN (${listed}))`;
}
