import {
  argumentRow,
  fieldsRead,
  scalarsOf,
  type CallRule,
  type Expression,
  type Model,
  type Procedure,
} from '#schema';
import { quoteName, type Statement } from '#sql';
import { memberOf, parseInput, type JsonObject } from '#values';
import { isOutOfScope } from '../principal.ts';
import type { Asker } from '../read/read.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { FALSE, TRUE } from '../sql/logic.ts';
import { newRow, type Row } from '../sql/row.ts';
import { compileCached } from '../sql/statement-cache.ts';
import { isService, rulesSql } from './rules.ts';

const rows = new WeakMap<Procedure, Model>();

/** Selects `allowed`: whether the principal may start the procedure or job. `args` have been validated. */
export function planCall({ schema, namespace, principal }: Asker, name: string, args: JsonObject): Statement {
  const procedure = schema.procedures.get(name);
  const model = procedure && rowOf(procedure);
  const fields = model ? scalarsOf(model) : [];
  const values = fields.map((field) => {
    const parsed = parseInput(schema, field, memberOf(args, field.name) ?? null);
    if ('errors' in parsed) throw new Error(`The argument ${field.name} of ${name} was not validated`);
    return parsed.value;
  });
  const compiled = compileCached(schema, principal, `call ${name}`, (sql) => {
    const row = model && newRow(sql, model);
    const columns = fields.map((field, slot) => `${sql.slot(field.sqlType, slot)} AS ${quoteName(field.column)}`);
    const allowed = sql.decide(isService) ? TRUE : procedure && row ? callPolicy(sql, procedure, row) : FALSE;
    return `SELECT (${allowed}) IS TRUE AS allowed
      FROM (SELECT ${columns.join(', ')}) ${row?.alias ?? sql.alias()} WHERE ${sql.fence(TRUE)}`;
  });
  return compiled.bind(namespace, { principal, values });
}

/** Code can act as the service, so an API key with scopes needs one for the procedure itself. */
function callPolicy(sql: SqlBuilder, { name, rules }: Procedure, row: Row): string {
  const outOfScope = sql.decide((principal) => isOutOfScope(principal, `rpc.${name}`));
  const of = (effect: CallRule['effect']): Expression[] =>
    rules.filter((rule) => rule.effect === effect).map((rule) => rule.expression);
  return outOfScope ? FALSE : rulesSql(sql, { allow: of('allow'), deny: of('deny') }, row);
}

/** The row of those arguments that the rules may read, so that the others never travel to the database. */
function rowOf(procedure: Procedure): Model {
  let row = rows.get(procedure);
  if (!row) {
    const named = new Set(procedure.rules.flatMap(({ expression }) => fieldsRead(expression)));
    const read = [...procedure.parameters].filter(([name]) => named.has(name));
    const parameters = new Map(read.map(([name, member]) => [name, { ...member, transforms: [], validators: [] }]));
    rows.set(procedure, (row = argumentRow({ ...procedure, parameters })));
  }
  return row;
}
