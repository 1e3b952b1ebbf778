import { isFile, keyOf, modelNamed, scalarsOf, type ScalarField } from '#schema';
import { quoteName } from '#sql';
import { SYSTEM_PREFIX } from '#system-tables';
import { rowPolicy } from '../../policy/row-policy.ts';
import type { Selection } from '../../request/selection.ts';
import type { Lookup, SqlBuilder } from '../../sql/builder.ts';
import { and, FALSE, not, or, TRUE } from '../../sql/logic.ts';
import { column, fromItem, isLive, newRow, type Row } from '../../sql/row.ts';
import type { Sent } from '../failure/issues.ts';
import { hasPostUpdateRules } from '../image.ts';
import type { Assignment } from '../input/change.ts';
import { isReferenced, referencesFrom } from '../references.ts';
import type { WriteSql } from '../unit.ts';
import { assigned, type Assigned } from './assignment.ts';
import { attachmentGuards, markAttached, offerFiles, type Attachment } from './attachments.ts';
import { updateEntries } from './audit.ts';
import { eventsOf } from './emit.ts';
import { aliased, bare, bookkeeping, columnsOf, differs, imageSql, ORDINAL, sameKey } from './columns.ts';
import { Frame } from './frame.ts';
import { checkGuards, policyGuard, referencesToSoftDeleting, refersToNoDeleted, type Guard } from './guards.ts';
import { inputRows } from './input-rows.ts';
import { lookedUp, overlaid, unionWhere } from './overlay.ts';
import { targetGuards, targetSql, type Scope, type Target } from './target.ts';

export interface UpdateShape {
  readonly scope: Scope;
  readonly assignments: readonly Assignment[];
  /** Each row of the target has values of its own. */
  readonly perRow: boolean;
  /** Other rows will follow a change of key when the statement ends, so the outcome is judged after that. */
  readonly cascades: boolean;
  readonly selection?: Selection;
}

export interface UpdateData {
  readonly target: Target;
  readonly sent: readonly Sent[];
}

/** Each row of the CTE `proposed` is a row as it will be, with what is needed of the row as it was. */
interface Proposal {
  readonly row: Row;
  readonly before: Row;
  /** Gives `before`, next to `row`. */
  readonly beforeItem: string;
  /** Those that may change. */
  readonly fields: readonly ScalarField[];
  readonly guards: readonly Guard[];
  readonly attachments: readonly Attachment[];
}

export function updateSql(sql: WriteSql<UpdateData>, shape: UpdateShape): string {
  const frame = new Frame(sql);
  frame.with('target', targetSql(sql, shape.scope, 'NO KEY UPDATE'));
  const proposal = propose(sql, frame, shape);
  const { row, before, beforeItem, fields, attachments } = proposal;
  const { model } = row;
  const outcome = overlaid(sql, new Map([[model.table, () => outcomeSql(sql, row)]]));
  const indexed = overlaid(sql, new Map([[model.table, (lookup) => outcomeSql(sql, row, lookup)]]));
  const judged = shape.scope.find.kind === 'id' ? outcome : indexed;

  offerFiles(sql, frame, attachments);
  const guards = shape.scope.action ? [...proposal.guards, ...outcomeGuards(sql, judged, proposal, shape)] : [];
  const accepted = frame.judge([{ row, from: `proposed ${row.alias}, ${beforeItem}`, guards }]);

  const stored = newRow(sql, model);
  const sets = (fields.length > 0 ? fields : keyOf(model)).map(
    (field) => `${quoteName(field.column)} = ${column(row, field)}`,
  );
  // A cascade has moved its rows already, so they are found by the key that they have now.
  const current = shape.scope.action ? before : row;
  frame.with(
    'written',
    `UPDATE ${fromItem(sql, stored)} SET ${sets.join(', ')}
      FROM proposed ${row.alias}, ${beforeItem}
      WHERE ${and(sameKey(stored, current), accepted)}
      RETURNING ${row.alias}.*`,
  );
  markAttached(sql, frame, attachments, accepted);
  const written = { row, from: `written ${row.alias}, ${beforeItem}`, where: TRUE };
  frame.audit(updateEntries(sql, written, before, fields));
  frame.emit(eventsOf(sql, 'updated', { ...written, where: isLive(row) }));
  const image = imageSql(row, model.key);
  return frame.finish({ row, from: `written ${row.alias}`, image, selection: shape.selection, view: outcome });
}

function propose(
  sql: WriteSql<UpdateData>,
  frame: Frame<UpdateData>,
  { scope, assignments, perRow }: UpdateShape,
): Proposal {
  const model = modelNamed(sql.schema, scope.model);
  const [stored, row, before] = [newRow(sql, model), newRow(sql, model), newRow(sql, model)];
  const input = inputRows(sql, perRow, ({ sent }) => sent);
  const position = input.cell('integer', (_, index) => index);

  const carried: string[] = [];
  const carry = (value: string): string => {
    if (value === TRUE || value === FALSE) return value;
    const name = `${SYSTEM_PREFIX}${carried.length}`;
    carried.push(`${value} AS ${name}`);
    return `${row.alias}.${name}`;
  };

  const all = assignments.map((assignment) => assigned(sql, stored, input, assignment));
  const changes = new Map(all.flatMap((change) => (change.before === change.after ? [] : [[change.field, change]])));
  for (const [field, after] of bookkeeping(stored)) {
    if (!changes.has(field)) changes.set(field, { field, before: column(stored, field), after, guards: [] });
  }
  const guards = [...targetGuards(sql, scope, stored), ...all.flatMap((change) => change.guards)];
  const valuesOf = (value: (change: Assigned) => string, other: Row): string =>
    scalarsOf(model)
      .map((field) => {
        const change = changes.get(field);
        return aliased(field, change ? value(change) : column(other, field));
      })
      .join(', ');

  const proposal: Proposal = {
    row,
    before,
    beforeItem: `LATERAL (SELECT ${valuesOf((change) => carry(change.before), row)}) ${before.alias}`,
    fields: [...changes.keys()],
    guards: guards.map((guard) => ({ ...guard, holds: carry(guard.holds) })),
    attachments: all.flatMap(({ field, attaches }) =>
      attaches && isFile(field) ? { field, ids: carry(attaches), from: `proposed ${row.alias}` } : [],
    ),
  };
  const inputItem = input.from();
  frame.with(
    'proposed',
    `SELECT ${[`${stored.alias}.${ORDINAL}`, valuesOf((change) => change.after, stored), ...carried].join(', ')}
      FROM target ${stored.alias} ${inputItem ? `JOIN ${inputItem} ON ${position} = ${stored.alias}.${ORDINAL}` : ''}`,
  );
  return proposal;
}

function outcomeSql(sql: SqlBuilder, { model }: Row, lookup?: Lookup): string {
  const columns = columnsOf(bare(model));
  const key = columnsOf(bare(model), keyOf(model));
  const isNew = `${SYSTEM_PREFIX}new`;
  const branches = [
    `SELECT ${columns}, FALSE AS ${isNew} FROM ${sql.table(model.table)}`,
    `SELECT ${columns}, TRUE FROM ${lookedUp(sql.schema, 'proposed', lookup)}`,
  ];
  return unionWhere(columns, branches, `${isNew} OR (${key}) NOT IN (SELECT ${key} FROM target)`);
}

function outcomeGuards(sql: SqlBuilder, outcome: SqlBuilder, proposal: Proposal, { cascades }: UpdateShape): Guard[] {
  const { row, before, fields, attachments } = proposal;
  const changed = (names: readonly string[]): string =>
    or(
      ...fields.flatMap((field) =>
        names.includes(field.name) ? differs(field, column(before, field), column(row, field)) : [],
      ),
    );

  return [
    policyGuard(
      'update',
      and(cascades ? TRUE : rowPolicy(outcome, 'post-update', row, before), notSelfAllowed(sql, proposal, cascades)),
    ),
    ...attachments.flatMap(attachmentGuards),
    ...checkGuards(sql, row),
    ...referencesToSoftDeleting(sql, row).map((reference): Guard => ({
      holds: or(not(changed(reference.link.fields)), refersToNoDeleted(sql, row, reference)),
      fault: { kind: 'reference', relation: reference.relation.name },
    })),
  ];
}

/**
 * A row must not be its own permission. Under "an admin of the team may update its members", an admin who moved their
 * membership to another team would be an admin there afterwards. So the new row must pass among the old rows as well.
 */
function notSelfAllowed(sql: SqlBuilder, { row, before }: Proposal, cascades: boolean): string {
  const { model } = row;
  if (hasPostUpdateRules(model)) return TRUE;
  let readsOwnTable = false;
  const watched: SqlBuilder = {
    ...sql,
    table(name) {
      readsOwnTable ||= name === model.table;
      return sql.table(name);
    },
  };
  const judged = newRow(sql, model);
  const holds = rowPolicy(watched, 'update', judged);
  if (!readsOwnTable) return TRUE;

  // Among the old rows, those that refer to this one still know it by its old key.
  const foreignKeys = referencesFrom(model).flatMap(({ link }) => link.fields);
  const isOldName = ({ name }: ScalarField): boolean =>
    cascades && isReferenced(sql.schema, model, name) && !foreignKeys.includes(name);
  const values = scalarsOf(model).map((field) => aliased(field, column(isOldName(field) ? before : row, field)));
  return `(SELECT ${holds} FROM (SELECT ${values.join(', ')}) ${judged.alias})`;
}
