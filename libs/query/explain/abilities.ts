import { scalarsOf, type Action, type Model, type ScalarField } from '#schema';
import { quoteText, type Statement } from '#sql';
import { fieldPolicy, isExposed } from '../policy/field-policy.ts';
import { rowPolicy, visible } from '../policy/row-policy.ts';
import { idSql } from '../read/id.ts';
import type { Asker } from '../read/read.ts';
import { parseId } from '../request/target.ts';
import { compile, type SqlBuilder } from '../sql/builder.ts';
import { and, FALSE, TRUE } from '../sql/logic.ts';
import { fromItem, newRow } from '../sql/row.ts';
import { compileCached } from '../sql/statement-cache.ts';
import { objectionTo } from '../write/input/members.ts';
import type { Question } from './explanation.ts';

export const EXTENTS = ['all', 'some', 'none'] as const;

type Extent = (typeof EXTENTS)[number];

/** To which records the caller may do each action. It follows from the rules and the caller, and reads no row. */
export function modelAbilities({ schema, principal }: Asker, model: Model): Record<Question['action'], Extent> {
  const extent = (...actions: Action[]): Extent => {
    let holds = FALSE;
    compile(schema, principal, (sql) => {
      const row = newRow(sql, model);
      holds = and(...actions.map((action) => rowPolicy(sql, action, row, newRow(sql, model))));
      return holds;
    });
    if (holds === FALSE) return 'none';
    return holds === TRUE ? 'all' : 'some';
  };
  return {
    read: extent('read'),
    create: extent('create'),
    update: extent('read', 'update', 'post-update'),
    delete: extent('read', 'delete'),
  };
}

/**
 * Gives `json`, or no row for a record that is missing or that the caller may not read. It holds only verdicts, each
 * of which the caller could learn by trying.
 */
export function recordAbilities({ schema, principal, namespace }: Asker, model: Model, segment: string): Statement {
  const values: unknown[] = [];
  const id = parseId(schema, model, segment, values);
  const write = (sql: SqlBuilder): string => {
    const row = newRow(sql, model);
    const isSettable = (field: ScalarField): boolean =>
      sql.decide((asker) => objectionTo(model, field, asker, 'update') === undefined);
    const fields = scalarsOf(model)
      .filter((field) => isExposed(sql, field) || isSettable(field))
      .map((field) => {
        const update = isSettable(field) ? and('may.update', fieldPolicy(sql, 'update', row, field)) : FALSE;
        const verdicts = `'read', (${fieldPolicy(sql, 'read', row, field)}) IS TRUE, 'update', (${update}) IS TRUE`;
        return `(${quoteText(field.name)}, json_build_object(${verdicts}))`;
      });
    return `SELECT json_build_object(
        'read', TRUE, 'update', may.update, 'delete', (${rowPolicy(sql, 'delete', row)}) IS TRUE,
        'fields', (SELECT json_object_agg(name, verdicts) FROM (VALUES ${fields.join(', ')}) field (name, verdicts))
      )::text AS json
      FROM ${fromItem(sql, row)}, LATERAL (SELECT (${rowPolicy(sql, 'update', row)}) IS TRUE AS update OFFSET 0) may
      WHERE ${sql.fence(idSql(sql, row, id), visible(sql, row))}`;
  };
  return compileCached(schema, principal, `abilities ${model.name}`, write).bind(namespace, { principal, values });
}
