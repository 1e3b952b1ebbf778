import { keyOf, scalarNamed, type ScalarField } from '#schema';
import { valueThrough } from '../expression/scope.ts';
import { modelThrough } from '../expression/value.ts';
import { CALLER_VIEW, readableValue } from '../policy/field-policy.ts';
import type { FieldPath } from '../request/field-path.ts';
import type { SortKey } from '../request/sort.ts';
import { counted } from '../sql/budget.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { column, type Row } from '../sql/row.ts';
import { orderedSql, orderedType } from '../sql/types.ts';
import { relevanceSql } from './search.ts';

/** Nulls sort as the greatest values, as they do in an index. */
export interface OrderTerm {
  readonly sql: string;
  readonly sqlType: string;
  readonly descending: boolean;
  readonly nullable: boolean;
  /** It is a bare column, so an index may have it. */
  readonly indexable: boolean;
}

/** The sort that was asked for, and then the model's key, so that no two rows tie. */
export function orderOf(sql: SqlBuilder, row: Row, sort: readonly SortKey[]): OrderTerm[] {
  const term = (field: ScalarField, value: string, descending: boolean): OrderTerm => {
    const ordered = counted(sql, orderedSql(sql.schema, field, value));
    const indexable = ordered === column(row, field);
    return { sql: ordered, sqlType: orderedType(field), descending, nullable: field.optional || !indexable, indexable };
  };
  const asked = sort.map(({ descending, ...key }): OrderTerm => {
    if ('relevance' in key) {
      return {
        sql: relevanceSql(sql, row, key.relevance),
        sqlType: 'real',
        descending,
        nullable: false,
        indexable: false,
      };
    }
    return term(fieldAt(sql, row, key), readableAt(sql, row, key), descending);
  });
  const tieBreakers = keyOf(row.model).map((field) => term(field, column(row, field), false));
  return [...asked, ...tieBreakers.filter((key) => !asked.some((other) => other.sql === key.sql))];
}

export function orderBy(terms: readonly Pick<OrderTerm, 'sql' | 'descending'>[]): string {
  return `ORDER BY ${terms.map(({ sql, descending }) => (descending ? `${sql} DESC` : sql)).join(', ')}`;
}

export function fieldAt({ schema }: SqlBuilder, row: Row, { relations, field }: FieldPath): ScalarField {
  return scalarNamed(modelThrough(schema, row.model, relations), field);
}

export function readableAt(sql: SqlBuilder, row: Row, path: FieldPath): string {
  return valueThrough(sql, CALLER_VIEW, row, path.relations, (end) => readableValue(sql, end, fieldAt(sql, row, path)));
}
