import { modelNamed, relationNamed, scalarNamed, type Path, type RelationField, type ScalarField } from '#schema';
import { counted } from '../sql/budget.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { and, TRUE } from '../sql/logic.ts';
import { column, isLive, newRow, type Row } from '../sql/row.ts';
import { linkSql } from './link.ts';

/** What an expression can see: the schema's own see every live row, a caller's only what the caller may read. */
export interface View {
  row(sql: SqlBuilder, row: Row): string;
  field(sql: SqlBuilder, row: Row, field: ScalarField): string;
}

export const SCHEMA_VIEW: View = { row: (_sql, row) => isLive(row), field: () => TRUE };

export interface Scope {
  readonly sql: SqlBuilder;
  readonly view: View;
  readonly local: Row;
  readonly root: Row;
  readonly before?: Row;
  /** Related rows that an enclosing query has already found, by `joinKey`. */
  readonly joined?: ReadonlyMap<string, Row>;
}

/** One step along a relation: `SELECT FROM <from> WHERE <condition>` gives the related rows that are in view. */
export interface Hop {
  readonly row: Row;
  readonly from: string;
  readonly condition: string;
}

export function hop(sql: SqlBuilder, view: View, parent: Row, relation: RelationField): Hop {
  const row = newRow(sql, modelNamed(sql.schema, relation.target));
  const { link } = relation;
  // Following a relation shows the values of the fields that it joins on.
  const joinedOn =
    link.kind === 'join'
      ? []
      : [
          ...link.fields.map((name) => view.field(sql, parent, scalarNamed(parent.model, name))),
          ...link.targetFields.map((name) => view.field(sql, row, scalarNamed(row.model, name))),
        ];
  const condition = and(counted(sql, linkSql(sql, parent, relation, row)), ...joinedOn, view.row(sql, row));
  const lookup =
    link.kind === 'owner'
      ? {
          model: row.model,
          fields: link.targetFields.map((name) => scalarNamed(row.model, name)),
          values: link.fields.map((name) => column(parent, scalarNamed(parent.model, name))),
        }
      : undefined;
  return { row, from: `${sql.table(row.model.table, lookup)} ${row.alias}`, condition };
}

/** The field's value, or null when it is out of view. */
export function valueInView(sql: SqlBuilder, view: View, row: Row, field: ScalarField): string {
  const inView = view.field(sql, row, field);
  return inView === TRUE ? column(row, field) : `CASE WHEN ${inView} THEN ${column(row, field)} END`;
}

/** A value of the row at the end of some to-one relations, or null when they reach no row. */
export function valueThrough(
  sql: SqlBuilder,
  view: View,
  start: Row,
  [first, ...rest]: readonly string[],
  value: (row: Row) => string,
): string {
  if (first === undefined) return value(start);
  const { row, from, condition } = hop(sql, view, start, relationNamed(start.model, first));
  return `(SELECT ${valueThrough(sql, view, row, rest, value)} FROM ${from} WHERE ${condition})`;
}

export function joinKey(row: Row, relation: string): string {
  return `${row.alias}.${relation}`;
}

/** The furthest row of a path that is at hand, and the relations that are left to follow from it. */
export function resolve(scope: Scope, path: Path): { row: Row; relations: readonly string[] } {
  // Without a row from before, as when nothing has been written yet, the row is as it was.
  let row = scope[path.row] ?? scope.root;
  for (const [index, relation] of path.relations.entries()) {
    const next = scope.joined?.get(joinKey(row, relation));
    if (!next) return { row, relations: path.relations.slice(index) };
    row = next;
  }
  return { row, relations: [] };
}
