import { scalarNamed, type Model } from '#schema';
import { rowPolicy } from '../../policy/row-policy.ts';
import { newRow } from '../../sql/row.ts';
import type { Sent } from '../failure/issues.ts';
import { judgedFields, type Image } from '../image.ts';
import { aliased, ORDINAL, storedType } from '../sql/columns.ts';
import { Frame, type FrameRow } from '../sql/frame.ts';
import { policyGuard } from '../sql/guards.ts';
import { inputRows } from '../sql/input-rows.ts';
import { targetSql, type Scope, type Target } from '../sql/target.ts';
import type { Unit, WriteSql } from '../unit.ts';
import { byKeys } from './lock.ts';
import { outcomeOf } from './outcome.ts';

interface Data {
  readonly target: Target;
  readonly before: readonly Image[];
}

/** The second check of an update, for one that took several statements. `after` needs only the keys. */
export async function judgeOutcome(
  unit: Unit,
  model: Model,
  before: readonly Image[],
  after: readonly Image[],
  sent: readonly Sent[] = [],
): Promise<void> {
  if (unit.writer.principal.kind === 'service') return;
  const target = byKeys(model, after, { among: 'all' });
  const statement = unit.query<FrameRow, Data>(`judge ${model.name}`, (sql) => judgeSql(sql, model, target.scope), {
    target,
    before,
  });
  await outcomeOf(unit, model, { action: 'update', sent }, statement);
}

function judgeSql(sql: WriteSql<Data>, model: Model, scope: Scope): string {
  const frame = new Frame(sql);
  const [row, before] = [newRow(sql, model), newRow(sql, model)];
  const input = inputRows(sql, true, (data) => data.before);
  const position = input.cell('integer', (_, index) => index);
  const values = judgedFields(sql.schema, model).map((name) => {
    const field = scalarNamed(model, name);
    return aliased(
      field,
      input.cell(storedType(field), (image) => image.get(name)),
    );
  });
  frame.with('target', targetSql(sql, scope));
  const from = `target ${row.alias} JOIN ${input.from()} ON ${position} = ${row.alias}.${ORDINAL},
    LATERAL (SELECT ${values.join(', ')}) ${before.alias}`;
  frame.judge([{ row, from, guards: [policyGuard('update', rowPolicy(sql, 'post-update', row, before))] }]);
  return frame.finish({ row, from: `target ${row.alias}` });
}
