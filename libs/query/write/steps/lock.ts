import { enforce } from '#problem';
import { modelNamed, scalarNamed, type Model } from '#schema';
import { readableValue } from '../../policy/field-policy.ts';
import { notFound, type Id } from '../../request/target.ts';
import { newRow } from '../../sql/row.ts';
import type { Sent } from '../failure/issues.ts';
import { imageOf, judgedFields, linkingFields, type Image } from '../image.ts';
import { TOUCHED_ROWS } from '../limits.ts';
import { imageSql } from '../sql/columns.ts';
import { Frame, type FrameRow } from '../sql/frame.ts';
import { matching, targetGuards, targetSql, type Lock, type Scope, type Target } from '../sql/target.ts';
import type { Unit, WriteSql } from '../unit.ts';
import { outcomeOf } from './outcome.ts';

export interface Locked {
  /** For a target of images, the position of the one that matched. */
  readonly ordinal: number;
  readonly image: Image;
  /** The same fields, with null for those that the caller may not read. */
  readonly seen: Image;
}

/** A record that a URL names. */
export interface Named {
  readonly model: Model;
  readonly id: Id;
  readonly values: readonly unknown[];
}

/**
 * Locks and judges rows until the transaction ends. Each later statement sees all that was committed while this one
 * waited, which a statement that locks and writes at once does not.
 */
export async function lockRows(unit: Unit, target: Target, lock: Lock, sent: readonly Sent[] = []): Promise<Locked[]> {
  const { schema } = unit.writer;
  const { scope } = target;
  const model = modelNamed(schema, scope.model);
  const fields = scope.action === 'update' ? judgedFields(schema, model) : linkingFields(schema, model);
  const statement = unit.query<FrameRow, { target: Target }>(
    `lock ${lock}${JSON.stringify(scope)}`,
    (sql) => lockSql(sql, scope, lock, fields),
    { target },
    target.values,
  );
  const rows = await outcomeOf(unit, model, { action: 'update', sent }, statement);
  enforce(TOUCHED_ROWS, rows.length, 'Start with the records that refer to this one.');
  return rows.map(({ ordinal, image: texts }) => {
    const image = imageOf(fields, texts ?? []);
    return { ordinal, image, seen: scope.action ? imageOf(fields, texts?.slice(fields.length) ?? []) : image };
  });
}

export async function lockNamed(unit: Unit, { model, id, values }: Named, action: 'read' | 'update'): Promise<Locked> {
  const scope: Scope = { model: model.name, find: { kind: 'id', id }, among: 'live', action };
  const [locked] = await lockRows(unit, { scope, values }, action === 'read' ? 'KEY SHARE' : 'NO KEY UPDATE');
  if (!locked) throw notFound(model);
  return locked;
}

/** The target of rows that are locked already. */
export function byKeys(
  model: Model,
  images: readonly Image[],
  { among, action }: Pick<Scope, 'among' | 'action'>,
): Target {
  return { scope: { model: model.name, find: matching(model, model.key), among, action }, images };
}

function lockSql(sql: WriteSql<{ target: Target }>, scope: Scope, lock: Lock, fields: readonly string[]): string {
  const frame = new Frame(sql);
  const row = newRow(sql, modelNamed(sql.schema, scope.model));
  const from = `target ${row.alias}`;
  frame.with('target', targetSql(sql, scope, lock));
  const where = frame.judge([{ row, from, guards: targetGuards(sql, scope, row) }]);
  const seen = fields.map((name) => `(${readableValue(sql, row, scalarNamed(row.model, name))})::text`);
  const image = imageSql(row, fields) + (scope.action ? ` || ARRAY[${seen.join(', ')}]` : '');
  return frame.finish({ row, from, where, image });
}
