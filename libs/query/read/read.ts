import { limitExceeded } from '#problem';
import type { Schema } from '#schema';
import type { Statement } from '#sql';
import { RESPONSE_BYTES, RESPONSE_ROWS } from '../limits.ts';
import type { Principal } from '../principal.ts';
import type { Position } from '../request/cursor.ts';
import type { Pages } from '../request/paging.ts';
import { entityTag } from './etag.ts';

/** Who asks, and of which tenant. */
export interface Asker {
  readonly schema: Schema;
  readonly namespace: string;
  readonly principal: Principal;
}

export interface Reader extends Asker {
  readonly cursorKey: Buffer;
}

/** A planned read: one statement, and what to make of the one row that it gives, if any. */
export interface Read {
  readonly statement: Statement;
  readonly represent: (row: ResultRow | undefined) => Representation;
}

export interface Representation {
  /** JSON. */
  readonly body: string;
  readonly etag: string;
}

/** The columns of a read's statement. Each statement selects only those that it needs. */
export interface ResultRow {
  /** A record, or records joined by commas. Null when it is too long to send. */
  readonly json: string | null;
  /** False when there would be too many records. */
  readonly fits?: boolean;
  readonly state?: string | null;
  readonly more?: boolean;
  readonly last?: Position['after'] | null;
  readonly total?: string;
}

/** Leaves an oversized result in the database, where it cannot exhaust the memory that all tenants share. */
export function unlessTooLong(json: string): string {
  return `CASE WHEN octet_length(${json}) <= ${RESPONSE_BYTES.max} THEN ${json} END`;
}

export function jsonOf({ json, fits }: ResultRow): string {
  if (fits === false) throw limitExceeded(RESPONSE_ROWS, 'Lower limit, or limit[...] on the includes.');
  if (json === null) throw limitExceeded(RESPONSE_BYTES, 'Lower limit, or ask for fewer fields and includes.');
  return json;
}

export function pageOf(row: ResultRow, pages: Pages): Representation {
  const items = jsonOf(row);
  const cursor = row.more === true && items !== '' ? `"${pages.nextCursor(row.last ?? null)}"` : 'null';
  const body = `{"items":[${items}],"nextCursor":${cursor}${row.total === undefined ? '' : `,"total":${row.total}`}}`;
  return { body, etag: entityTag(body) };
}
