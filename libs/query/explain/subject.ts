import { invalidFields } from '#problem';
import { scalarsOf, type Model, type ScalarField } from '#schema';
import { fieldPolicy } from '../policy/field-policy.ts';
import { idSql } from '../read/id.ts';
import { parseId } from '../request/target.ts';
import { and, TRUE } from '../sql/logic.ts';
import { column, fromItem, isLive, newRow, type Row } from '../sql/row.ts';
import type { Sent } from '../write/failure/issues.ts';
import { readPatch, type Assignment } from '../write/input/change.ts';
import { readDrafts } from '../write/input/drafts.ts';
import { assigned } from '../write/sql/assignment.ts';
import { aliased, bookkeeping, columnsOf, defaultSql, sequenceSql, storedType } from '../write/sql/columns.ts';
import { inputRows } from '../write/sql/input-rows.ts';
import type { Writer, WriteSql } from '../write/unit.ts';
import type { Question } from './explanation.ts';

/** The record that a question is about, as the queries of a statement that writes nothing. */
export interface Subject {
  readonly queries: readonly string[];
  readonly from: string;
  readonly row: Row;
  /** The record after an update. Its query is named `proposed`. */
  readonly after?: Row;
  /** For each field that is sent, the condition under which the field's rules let it be. */
  readonly sent: ReadonlyMap<ScalarField, string>;
}

export interface SubjectPlan {
  readonly values: readonly unknown[];
  readonly sent: readonly Sent[];
  readonly write: (sql: WriteSql) => Subject;
}

/** Reads the question as the runtime would read the request, and throws what that would. */
export function planSubject(writer: Writer, { model, action, id, data }: Question): SubjectPlan {
  if (id === undefined) {
    if (action === 'update') throw misfit('id', 'is required for an update');
    if (data === undefined && action !== 'create') throw misfit('id', 'give it, or a made-up record as data');
    return planProposed(
      action === 'create' ? writer : { ...writer, principal: { kind: 'service', id: '' } },
      model,
      data,
    );
  }
  if (action === 'create') throw misfit('id', 'a create has none; put the key in data');
  if (data !== undefined && action !== 'update') throw misfit('data', 'goes with an id only in an update');

  const values: unknown[] = [];
  const key = parseId(writer.schema, model, id, values);
  const change = action === 'update' ? readPatch(writer, model, data ?? {}) : undefined;
  return {
    values,
    sent: change?.sent ?? [],
    write(sql) {
      const row = newRow(sql, model);
      const found = sql.fence(and(idSql(sql, row, key), isLive(row)));
      const queries = [`subject AS (SELECT ${columnsOf(row)} FROM ${fromItem(sql, row)} WHERE ${found})`];
      const stored = { queries, from: `subject ${row.alias}`, row, sent: new Map() };
      return change ? changed(sql, stored, change.assignments, change.sent) : stored;
    },
  };
}

function planProposed(writer: Writer, model: Model, data: Question['data'] = {}): SubjectPlan {
  const { all } = readDrafts(writer, model, data);
  const [draft] = all;
  if (!draft || all.length > 1) throw misfit('data', 'must be one record, with none nested in it');
  return {
    values: [],
    sent: all,
    write(sql) {
      const row = newRow(sql, model);
      const values = scalarsOf(model).map((field) => {
        const given = sql.parameter(storedType(field), () => draft.values.get(field.name) ?? null);
        return aliased(field, draft.values.has(field.name) ? given : (foreseenDefault(sql, field) ?? given));
      });
      const sent = scalarsOf(model).flatMap((field) =>
        draft.given.has(field.name) ? [[field, fieldPolicy(sql, 'create', row, field)] as const] : [],
      );
      const queries = [`subject AS MATERIALIZED (SELECT ${values.join(', ')} WHERE ${sql.fence(TRUE)})`];
      return { queries, from: `subject ${row.alias}`, row, sent: new Map(sent) };
    },
  };
}

/** A number drawn from a sequence cannot be put back. */
function foreseenDefault(sql: WriteSql, field: ScalarField): string | undefined {
  if (field.default?.kind !== 'autoincrement') return defaultSql(sql, field);
  return `(coalesce(pg_sequence_last_value(${sequenceSql(sql, field.default.sequence)}), 0) + 1)::${storedType(field)}`;
}

function changed(sql: WriteSql, stored: Subject, assignments: readonly Assignment[], sent: readonly Sent[]): Subject {
  const { row } = stored;
  const input = inputRows(sql, false, () => sent);
  const changes = assignments.map((assignment) => assigned(sql, row, input, assignment));
  const next = new Map([...bookkeeping(row), ...changes.map(({ field, after }) => [field, after] as const)]);
  const values = scalarsOf(row.model).map((field) => aliased(field, next.get(field) ?? column(row, field)));
  const after = newRow(sql, row.model);
  return {
    queries: [...stored.queries, `proposed AS MATERIALIZED (SELECT ${values.join(', ')} FROM ${stored.from})`],
    from: `${stored.from}, proposed ${after.alias}`,
    row,
    after,
    sent: new Map(
      changes.map(({ field, guards }) => [
        field,
        and(...guards.flatMap(({ holds, fault }) => (fault.kind === 'fieldPolicy' ? holds : []))),
      ]),
    ),
  };
}

function misfit(field: string, message: string): Error {
  return invalidFields([{ field, code: 'invalid_value', message }]);
}
