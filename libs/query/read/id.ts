import { keyOf } from '#schema';
import type { Id } from '../request/target.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { and } from '../sql/logic.ts';
import { column, type Row } from '../sql/row.ts';
import { elementType } from '../sql/types.ts';

export function idSql(sql: SqlBuilder, row: Row, id: Id): string {
  const key = keyOf(row.model);
  return and(
    ...id.flatMap((slot, index) => {
      const field = key[index];
      return field ? `${column(row, field)} = ${sql.slot(elementType(field), slot)}` : [];
    }),
  );
}
