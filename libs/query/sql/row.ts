import { scalarNamed, type Model, type ScalarField } from '#schema';
import { quoteName } from '#sql';
import type { SqlBuilder } from './builder.ts';
import { TRUE } from './logic.ts';

/** A row in a statement: of the model's table, or of anything else with the same column names. */
export interface Row {
  readonly model: Model;
  /** Empty for bare column names, as in a constraint or an index. */
  readonly alias: string;
}

export function newRow(sql: SqlBuilder, model: Model): Row {
  return { model, alias: sql.alias() };
}

export function fromItem(sql: SqlBuilder, { model, alias }: Row): string {
  return `${sql.table(model.table)} ${alias}`;
}

/** The stored value, whoever asks. What a caller may see of it is `readableValue`. */
export function column({ alias }: Row, field: ScalarField): string {
  return alias ? `${alias}.${quoteName(field.column)}` : quoteName(field.column);
}

export function isLive(row: Row): string {
  const { softDelete } = row.model;
  return softDelete === undefined ? TRUE : `${column(row, scalarNamed(row.model, softDelete))} IS NULL`;
}
