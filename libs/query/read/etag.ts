import { hash } from 'node:crypto';
import { scalarNamed } from '#schema';
import { fieldPolicy } from '../policy/field-policy.ts';
import { isWholeRecord, type Selection } from '../request/selection.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { TRUE } from '../sql/logic.ts';
import { column, type Row } from '../sql/row.ts';
import { recordSql } from './record.ts';

// A record's tag is "<state>-<digest of the body>". If-None-Match compares all of it, so a 304 means the very same
// bytes. If-Match compares the state, which is the same whatever fields and includes the record was read with. Both
// parts come only from what the caller may read.

const DIGEST_LENGTH = 24;

/** The record's `@version`, or else a digest of the whole record as the caller sees it. */
export function stateSql(sql: SqlBuilder, row: Row): string {
  const digest = `left(encode(sha256(convert_to(${recordSql(sql, row)}::text, 'UTF8')), 'hex'), ${DIGEST_LENGTH})`;
  if (row.model.version === undefined) return digest;
  const field = scalarNamed(row.model, row.model.version);
  const readable = fieldPolicy(sql, 'read', row, field);
  const version = `${column(row, field)}::text`;
  return readable === TRUE ? version : `CASE WHEN ${readable} THEN ${version} ELSE ${digest} END`;
}

/** The state for `entityTag`. It is NULL when it is the digest of the body, which need not be built twice. */
export function tagStateSql(sql: SqlBuilder, row: Row, selection: Selection): string {
  return row.model.version === undefined && isWholeRecord(selection) ? 'NULL::text' : stateSql(sql, row);
}

export function entityTag(body: string | Buffer, state: string | null = null): string {
  const digest = hash('sha256', body).slice(0, DIGEST_LENGTH);
  return state === null || state === digest ? `"${digest}"` : `"${state}-${digest}"`;
}

/** The states that an If-Match header accepts. A bare version, such as `"3"`, is a state too. */
export function statesOf(header: string): string[] | '*' {
  if (header.trim() === '*') return '*';
  return tagsOf(header).map((tag) =>
    tag.replace(/-[\da-f]+$/, (suffix) => (suffix.length > DIGEST_LENGTH ? '' : suffix)),
  );
}

/** Whether an If-None-Match header names the tag. */
export function isUnchanged(header: string | undefined, tag: string): boolean {
  return header !== undefined && (header.trim() === '*' || tagsOf(header).includes(tag.slice(1, -1)));
}

/** A proxy that compresses marks tags as weak, which takes nothing from what they say here. */
function tagsOf(header: string): string[] {
  return header.split(',').map((tag) =>
    tag
      .trim()
      .replace(/^W\//, '')
      .replace(/^"(.*)"$/, '$1'),
  );
}
