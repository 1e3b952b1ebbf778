import { modelNamed } from '#schema';
import type { Selection } from '../../request/selection.ts';
import { imageOf, linkingFields, type Image } from '../image.ts';
import type { Change } from '../input/change.ts';
import type { FrameRow } from '../sql/frame.ts';
import { insertSql, type InsertData, type InsertShape } from '../sql/insert.ts';
import { removalSql, type Removal, type RemovalData } from '../sql/removal.ts';
import type { Target } from '../sql/target.ts';
import { updateSql, type UpdateData, type UpdateShape } from '../sql/update.ts';
import type { Unit } from '../unit.ts';
import { outcomeOf } from './outcome.ts';

// The three statements that write rows. Each judges, writes and audits, and leaves cascades to its caller.

export async function insertRows(
  unit: Unit,
  data: InsertData,
  options: Omit<InsertShape, 'layers' | 'many'>,
): Promise<FrameRow[]> {
  const { layers, all } = data.drafts;
  const [first] = all;
  if (!first) return [];
  unit.touch(all.length);
  unit.writer.growth?.created(all);
  const shape: InsertShape = {
    layers: layers.map(({ model, under }) => ({ model: model.name, under })),
    many: all.length > 1,
    ...options,
  };
  const statement = unit.query<FrameRow, InsertData>(
    `insert${JSON.stringify(shape)}`,
    (sql) => insertSql(sql, shape),
    data,
    [],
    'insert',
  );
  return outcomeOf(unit, first.model, { action: 'create', sent: all }, statement);
}

/** Each row comes back with its key as its image. */
export async function updateRows(
  unit: Unit,
  target: Target,
  { assignments, sent }: Change,
  options: { selection?: Selection; cascades?: boolean } = {},
): Promise<FrameRow[]> {
  const { scope, values } = target;
  const { selection, cascades = false } = options;
  const shape: UpdateShape = { scope, assignments, perRow: sent.length > 1, cascades, selection };
  const statement = unit.query<FrameRow, UpdateData>(
    `update${JSON.stringify(shape)}`,
    (sql) => updateSql(sql, shape),
    { target, sent },
    values,
  );
  const rows = await outcomeOf(
    unit,
    modelNamed(unit.writer.schema, scope.model),
    { action: 'update', sent },
    statement,
  );
  unit.touch(rows.length);
  unit.writer.growth?.updated(sent, rows.length);
  return rows;
}

/** Gives an image for each row, which is filled in for `trash` and `restore`. */
export async function removeRows(
  unit: Unit,
  target: Target,
  removal: Removal,
  deletedAt?: string | null,
): Promise<Image[]> {
  const { schema } = unit.writer;
  const { scope, values } = target;
  const model = modelNamed(schema, scope.model);
  const shape = { scope, removal };
  const statement = unit.query<FrameRow, RemovalData>(
    `remove${JSON.stringify(shape)}`,
    (sql) => removalSql(sql, shape),
    { target, deletedAt },
    values,
  );
  const rows = await outcomeOf(
    unit,
    model,
    { action: removal === 'restore' ? 'restore' : 'delete', sent: [] },
    statement,
  );
  unit.touch(rows.length);
  return rows.map(({ image }) => imageOf(image ? linkingFields(schema, model) : [], image ?? []));
}
