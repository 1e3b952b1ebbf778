import { scalarNamed, type Model, type ScalarField } from '#schema';
import { SEARCHED_LENGTH } from '../limits.ts';
import { fieldPolicy, readableValue } from '../policy/field-policy.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { and, TRUE } from '../sql/logic.ts';
import { column, type Row } from '../sql/row.ts';

/** No stemming and no stop words, because a tenant's text may be in any language. */
const CONFIGURATION = `'pg_catalog.simple'::regconfig`;

export interface Search {
  readonly slot: number;
  /** The text may have a `-word`. */
  readonly excludes: boolean;
}

/** What the search index is built on. Existing indexes hold this very expression, so it is a stored format. */
export function searchDocumentSql(model: Model): string {
  return documentOf(model, (field) => column({ model, alias: '' }, field));
}

export function searchSql(sql: SqlBuilder, row: Row, search: Search): string {
  const query = queryOf(sql, search);
  const matches = `${readableDocument(sql, row)} @@ ${query}`;
  const allReadable = searchedFields(row.model).every((field) => fieldPolicy(sql, 'read', row, field) === TRUE);
  if (allReadable || search.excludes) return matches;
  // The index covers hidden fields too. Whatever matches without them has all the same words with them, though maybe
  // no longer side by side, so the index can still find the candidates.
  const anyOrder = `regexp_replace(${query}::text, ' <(-|[0-9]+)> ', ' & ', 'g')::tsquery`;
  return and(`${documentOf(row.model, (field) => column(row, field))} @@ ${anyOrder}`, matches);
}

export function relevanceSql(sql: SqlBuilder, row: Row, search: Search): string {
  return `ts_rank(${readableDocument(sql, row)}, ${queryOf(sql, search)})`;
}

function queryOf(sql: SqlBuilder, { slot }: Search): string {
  return `websearch_to_tsquery(${CONFIGURATION}, ${sql.slot('text', slot)})`;
}

function readableDocument(sql: SqlBuilder, row: Row): string {
  return documentOf(row.model, (field) => readableValue(sql, row, field));
}

function documentOf(model: Model, value: (field: ScalarField) => string): string {
  const fields = searchedFields(model);
  const share = Math.floor(SEARCHED_LENGTH / fields.length);
  const texts = fields.map((field) => `coalesce(left(${value(field)}::text, ${share}), '')`);
  return `to_tsvector(${CONFIGURATION}, ${texts.join(` || ' ' || `)})`;
}

function searchedFields(model: Model): ScalarField[] {
  return (model.search?.fields ?? []).map((name) => scalarNamed(model, name));
}
