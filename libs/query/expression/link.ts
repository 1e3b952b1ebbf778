import { keyOf, scalarNamed, type RelationField } from '#schema';
import type { SqlBuilder } from '../sql/builder.ts';
import { and, exists } from '../sql/logic.ts';
import { column, type Row } from '../sql/row.ts';

/** Holds when `child` is related to `parent` by the parent's `relation`. It asks nothing else of either row. */
export function linkSql(sql: SqlBuilder, parent: Row, { link }: RelationField, child: Row): string {
  if (link.kind === 'join') {
    const pair = sql.alias();
    const side = (row: Row, name: string): string[] =>
      keyOf(row.model).map((field) => `${pair}."${name}" = ${column(row, field)}`);
    return exists(
      `${sql.table(link.table)} ${pair}`,
      and(...side(parent, link.column), ...side(child, link.targetColumn)),
    );
  }
  return and(
    ...link.fields.map((name, index) => {
      const target = scalarNamed(child.model, link.targetFields[index] ?? '');
      return `${column(child, target)} = ${column(parent, scalarNamed(parent.model, name))}`;
    }),
  );
}
