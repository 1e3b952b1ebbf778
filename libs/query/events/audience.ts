import { childrenOf, keyOf, scalarNamed, scalarsOf, type Expression, type Model, type Schema } from '#schema';
import type { Statement } from '#sql';
import { hop, SCHEMA_VIEW } from '../expression/scope.ts';
import { fieldPolicy } from '../policy/field-policy.ts';
import { visible } from '../policy/row-policy.ts';
import { isService } from '../policy/rules.ts';
import type { Principal } from '../principal.ts';
import { recordSql } from '../read/record.ts';
import type { Compiled, SqlBuilder } from '../sql/builder.ts';
import { or } from '../sql/logic.ts';
import { column, newRow, type Row } from '../sql/row.ts';
import { compileCached } from '../sql/statement-cache.ts';
import { referencesFrom } from '../write/references.ts';
import { recordIdSql } from '../write/sql/record-id.ts';
import { KIND, POSITION, snapshotRows, type EventRange, type RangeBindings } from './snapshot.ts';

/** An event as some of the principals see it. */
export interface Sighting {
  readonly position: number;
  readonly recordId: string;
  /** JSON text. Null for a deletion. */
  readonly record: string | null;
  /** Indexes into the principals, in groups. */
  readonly seenBy: readonly (readonly number[])[];
}

type Member = readonly [index: number, principal: Principal];

interface Audience extends RangeBindings {
  readonly members: readonly Member[];
}

/**
 * The statements that show the model's events in the range to all of the principals: one for each variant of its
 * policies, such as for a role, however many principals there are.
 */
export function planSightings(
  schema: Schema,
  model: Model,
  principals: readonly Principal[],
  namespace: string,
  range: EventRange,
): Statement[] {
  const variants: { compiled: Compiled<Audience>; principal: Principal; members: Member[] }[] = [];
  const write = (sql: SqlBuilder<Audience>): string => sightingsSql(sql, model);
  for (const member of principals.entries()) {
    const [, principal] = member;
    const variant = variants.find(({ compiled }) => compiled.serves(principal));
    if (variant) variant.members.push(member);
    else {
      const compiled = compileCached(schema, principal, `sightings ${model.name}`, write);
      variants.push({ compiled, principal, members: [member] });
    }
  }
  return variants.map(({ compiled, principal, members }) =>
    compiled.bind(namespace, { principal, values: [], range, members }),
  );
}

/** What would be a parameter in one principal's read is a column of `audience`. Those who agree on all share a row. */
function sightingsSql(sql: SqlBuilder<Audience>, model: Model): string {
  const facts: { name: string; carrier: string; read: (input: Audience) => unknown }[] = [];
  const each: SqlBuilder<Audience> = {
    ...sql,
    parameter(sqlType, read) {
      const name = `fact${facts.length}`;
      facts.push({ name, carrier: sqlType.endsWith('[]') ? 'text[]' : 'text', read });
      return `audience.${name}::${sqlType}`;
    },
  };
  const row = newRow(sql, model);
  const record = `CASE WHEN ${row.alias}.${KIND} <> 'deleted' THEN ${recordSql(each, row)}::text END`;
  const isSameForAll = facts.length === 0;
  const keyIsReadable = keyOf(model).map((field) => fieldPolicy(each, 'read', row, field));
  const seen = sql.fence(visible(each, row), ...keyIsReadable, ...parentsRemain(sql, row));

  const members = sql.parameter('json', (input) => {
    const asked = { ...input };
    const entries = input.members.map(([index, principal]) => {
      asked.principal = principal;
      const entry: Record<string, unknown> = { index };
      for (const { name, read } of facts) entry[name] = read(asked);
      return entry;
    });
    return JSON.stringify(entries);
  });
  const names = facts.map(({ name }) => name);
  const columns = ['index integer', ...facts.map(({ name, carrier }) => `${name} ${carrier}`)];
  const shown = `${row.alias}.${POSITION}::float8 AS position, ${recordIdSql(sql, row)} AS "recordId", ${record} AS record`;
  const seenBy = 'json_agg(audience.members) AS "seenBy"';
  // Unless a field's rule tells the principals apart, a record is built once, and not for each of thousands.
  const sightings = isSameForAll
    ? `SELECT ${shown}, seers."seenBy" FROM events ${row.alias},
         LATERAL (SELECT ${seenBy} FROM audience WHERE ${seen} HAVING count(*) > 0) seers`
    : `SELECT ${shown}, ${seenBy} FROM events ${row.alias}, audience WHERE ${seen} GROUP BY 1, 2, 3`;
  return `WITH events AS MATERIALIZED (${snapshotRows(sql, model)}),
    audience AS MATERIALIZED (
      SELECT ${['json_agg(index) AS members', ...names].join(', ')}
      FROM json_to_recordset(${members}) member (${columns.join(', ')})
      GROUP BY ${names.join(', ') || '()'}
    )
    ${sightings}`;
}

/** A rule that denies by a parent's field would find nothing to deny by once the parent is gone. */
function parentsRemain(sql: SqlBuilder, row: Row): string[] {
  if (sql.decide(isService)) return [];
  const followed = [row.model, ...scalarsOf(row.model)]
    .flatMap(({ rules }) => rules)
    .flatMap(({ actions, expression }) => (actions.includes('read') ? firstSteps(expression) : []));
  return referencesFrom(row.model)
    .filter(({ relation }) => followed.includes(relation.name))
    .map(({ relation, link }) => {
      const { from, condition } = hop(sql, SCHEMA_VIEW, row, relation);
      const unset = link.fields.map((name) => `${column(row, scalarNamed(row.model, name))} IS NULL`);
      return or(...unset, `EXISTS (SELECT FROM ${from} WHERE ${condition})`);
    });
}

function firstSteps(node: Expression): string[] {
  return [...('path' in node ? node.path.relations.slice(0, 1) : []), ...childrenOf(node).flatMap(firstSteps)];
}
