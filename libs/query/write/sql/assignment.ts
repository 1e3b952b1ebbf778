import { isFile, scalarNamed, type ScalarField } from '#schema';
import { fieldPolicy } from '../../policy/field-policy.ts';
import type { SqlBuilder } from '../../sql/builder.ts';
import { and, not, or, TRUE } from '../../sql/logic.ts';
import { column, type Row } from '../../sql/row.ts';
import { REQUIRED, type Sent } from '../failure/issues.ts';
import type { Assignment } from '../input/change.ts';
import { calculation } from './arithmetic.ts';
import { idsIn } from './attachments.ts';
import { defaultSql, differs, storedType } from './columns.ts';
import { fieldGuard, valueGuard, type Guard } from './guards.ts';
import type { InputRows } from './input-rows.ts';

/** What an assignment makes of one field. All of it is SQL over the stored row and the input. */
export interface Assigned {
  readonly field: ScalarField;
  readonly before: string;
  readonly after: string;
  readonly guards: readonly Guard[];
  /** For a File: the ids that it gives the field, but for those that the caller can see are there already. */
  readonly attaches?: string;
}

/**
 * Sending a field the value that it has is no write, so a record can be sent back whole. For a field that the caller
 * may not read it is one all the same: otherwise the answer would tell a right guess from a wrong one.
 */
export function assigned(
  sql: SqlBuilder,
  row: Row,
  input: InputRows<Sent>,
  { field: name, mode }: Assignment,
): Assigned {
  const field = scalarNamed(row.model, name);
  const stored = column(row, field);
  const type = storedType(field);
  const readable = fieldPolicy(sql, 'read', row, field);
  const writable = fieldPolicy(sql, 'update', row, field);
  const value = (sqlType = type): string => input.cell(sqlType, ({ values }) => values.get(name));
  const wasSent = (): string => input.cell('boolean', ({ values }) => values.has(name));

  const change = (when: string, next: string, guards: readonly Guard[] = []): Assigned => {
    const after = when === TRUE ? next : `CASE WHEN ${when} THEN ${next} ELSE ${stored} END`;
    const isWritten = and(when, or(not(readable), differs(field, stored, next)));
    const allowed = fieldGuard(field, or(writable, not(isWritten)));
    const result = { field, before: stored, after, guards: [allowed, ...guards] };
    if (!isFile(field)) return result;
    const seen = `SELECT unnest(${idsIn(field, stored)}) WHERE ${readable}`;
    return { ...result, attaches: `ARRAY(SELECT unnest(${idsIn(field, next)}) WHERE ${when} EXCEPT ${seen})` };
  };
  const unlessRequired = (when: string, next: string): Assigned => {
    const holds = field.optional ? TRUE : or(not(when), `${next} IS NOT NULL`);
    return change(when, next, [valueGuard(field, holds, 'required', REQUIRED)]);
  };
  const unchanged = { field, before: stored, after: stored, guards: [] };

  switch (mode) {
    case 'set':
      return change(TRUE, value());
    case 'offered':
      return change(wasSent(), value());
    case 'echoed':
      return unlessRequired(readable, value());
    case 'omitted':
      return unlessRequired(and(readable, writable), defaultSql(sql, field) ?? `NULL::${type}`);
    case 'cascaded':
      return { ...unchanged, before: `CASE WHEN ${wasSent()} THEN ${value()} ELSE ${stored} END` };
    case 'confirmed': {
      const holds = or(not(readable), not(differs(field, stored, value())));
      const mismatch = valueGuard(
        field,
        holds,
        'read_only',
        'It is not the id of the record, and cannot be changed here.',
      );
      return { ...unchanged, guards: [name === row.model.version ? { holds, fault: { kind: 'stale' } } : mismatch] };
    }
    default: {
      // Whether a result is in range would tell of the value, so only a reader may calculate with it.
      const { value: result, guards } = calculation(field, mode, stored, value('numeric'));
      return change(TRUE, result, [
        fieldGuard(field, readable, 'A calculation needs the right to read it.'),
        ...guards,
      ]);
    }
  }
}
