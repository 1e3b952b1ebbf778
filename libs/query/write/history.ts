import { Problem } from '#problem';
import { keyOf, modelNamed, relationsOf, scalarsOf, type Model, type RelationField } from '#schema';
import { quoteText } from '#sql';
import { AUDIT_TABLE, fieldNamesSql, FORMER_KEY, modelNamesSql, STATE_TABLE } from '#system-tables';
import { outputSql } from '#values';
import { hop } from '../expression/scope.ts';
import { CALLER_VIEW, fieldPolicy, isExposed } from '../policy/field-policy.ts';
import { restorable, visible } from '../policy/row-policy.ts';
import { isService } from '../policy/rules.ts';
import { idSql } from '../read/id.ts';
import { pageOf, unlessTooLong, type Read, type Reader } from '../read/read.ts';
import { Pages, parsePaging } from '../request/paging.ts';
import { Parameters } from '../request/parameters.ts';
import { modelAt, notFound, parseId, type Id } from '../request/target.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { jsonObject } from '../sql/json.ts';
import { and, exists, or, TRUE } from '../sql/logic.ts';
import { fromItem, newRow, type Row } from '../sql/row.ts';
import { compileCached } from '../sql/statement-cache.ts';
import { elementType } from '../sql/types.ts';
import { HISTORY_PAGE } from './limits.ts';
import { auditIdSql } from './sql/audit.ts';
import { aliased } from './sql/columns.ts';
import { recordIdSql } from './sql/record-id.ts';

interface HistoryShape {
  readonly id: Id;
  readonly count: boolean;
  /** The first of three slots: the limit, the rows to skip, and the entry that the page comes after. */
  readonly paging: number;
}

/** A FROM clause for the record's entries. `tail` applies to those under each of the model's names. */
type Entries = (condition: string, tail?: string) => string;

const TIME = { type: { kind: 'scalar', scalar: 'DateTime' }, list: false } as const;

/** The audit entries of one record, newest first. The segments are as they were sent: percent-encoded. */
export function planHistory(reader: Reader, modelSegment: string, idSegment: string, query: string): Read {
  const { schema, principal } = reader;
  const model = modelAt(schema, modelSegment);
  if (!model.audit) throw new Problem('not_found', `${model.name} has @@audit(false), so it has no history.`);
  const values: unknown[] = [];
  const id = parseId(schema, model, idSegment, values);
  const parameters = new Parameters(query);
  const paging = parsePaging(parameters, HISTORY_PAGE);
  parameters.finish();

  const list = JSON.stringify(['history', model.name, ...values]);
  const pages = new Pages(reader.cursorKey, paging, () => list);
  const shape: HistoryShape = { id, count: paging.count, paging: values.length };
  values.push(paging.limit, pages.start.skip, pages.start.after[0]);
  const compiled = compileCached(schema, principal, `history ${model.name}${JSON.stringify(shape)}`, (sql) =>
    historySql(sql, model, shape),
  );
  return {
    statement: compiled.bind(reader.namespace, { principal, values }),
    represent(row) {
      if (!row) throw notFound(model);
      return pageOf(row, pages);
    },
  };
}

/** Policies judge the record as it is now. A service key needs none, and so can follow one that is gone. */
function historySql(sql: SqlBuilder, model: Model, { id, count, paging }: HistoryShape): string {
  const row = newRow(sql, model);
  const isTrusted = sql.decide(isService);
  const [audit, state, recordId] = [sql.table(AUDIT_TABLE), sql.table(STATE_TABLE), auditIdSql(sql, row)];
  // One look into the index for each name that the model has had.
  const entriesWhere: Entries = (condition, tail = '') => `FROM model_names span, LATERAL (
    SELECT * FROM ${audit} entry
    WHERE entry.model = span.name AND entry.record_id = ${recordId}
      AND entry.id > span.after AND entry.id <= span.until AND ${condition} ${tail}
  ) entry`;
  const isOwn = isTrusted ? TRUE : `entry.id >= ${firstEntry(entriesWhere, model)}`;
  const entries = entriesWhere(isOwn);
  const [limit, skip, after] = [0, 1, 2].map((offset) => sql.slot('bigint', paging + offset));

  const named = keyOf(model).map((field, index) => aliased(field, sql.slot(elementType(field), id[index] ?? 0)));
  const stored = newRow(sql, model);
  const [from, found] = isTrusted
    ? [
        `(SELECT ${named.join(', ')}) ${row.alias}`,
        or(`EXISTS (SELECT ${entries})`, exists(fromItem(sql, stored), idSql(sql, stored, id))),
      ]
    : [fromItem(sql, row), and(idSql(sql, row, id), or(visible(sql, row), restorable(sql, row)))];

  const shown = `${entrySql(sql, row, isTrusted)}::text`;
  const earlier = and(isOwn, `entry.id < coalesce(${after}, 9223372036854775807)`);
  return `WITH model_names AS MATERIALIZED (${modelNamesSql(state, quoteText(model.name))}),
      field_names AS MATERIALIZED (${fieldNamesSql(state, quoteText(model.name))})
    SELECT ${unlessTooLong('page.json')} AS json, page.more, page.last
      ${count ? `, (SELECT count(*) ${entries}) AS total` : ''}
    FROM ${from}, LATERAL (
      SELECT
        coalesce(string_agg(${shown}, ',' ORDER BY entry.id DESC) FILTER (WHERE entry.place <= ${limit}), '') AS json,
        count(*) > ${limit} AS more,
        json_build_array((min(entry.id) FILTER (WHERE entry.place <= ${limit}))::text) AS last
      FROM (
        SELECT entry.*, row_number() OVER (ORDER BY entry.id DESC) - ${skip} AS place
        ${entriesWhere(earlier, `ORDER BY entry.id DESC LIMIT ${limit} + 1 + ${skip}`)}
        ORDER BY entry.id DESC LIMIT ${limit} + 1 OFFSET ${skip}
      ) entry
    ) page
    WHERE ${sql.fence(found)}`;
}

/** An id can pass to another record, whose readers have no right to what the earlier one held. */
function firstEntry(entriesWhere: Entries, model: Model): string {
  const key = model.key.map(quoteText);
  const keyChanged = or(
    ...key.map((name) => `entry.before -> ${name} IS NOT NULL`),
    exists('field_names former', `former.field IN (${key.join(', ')}) AND entry.before -> former.name IS NOT NULL`),
  );
  const tookTheId = `entry.action = 'update' AND ${keyChanged}`;
  const ended = `entry.action = '${model.softDelete === undefined ? 'delete' : 'purge'}'`;
  const rekeyed = `SELECT max(until) + 1 FROM field_names WHERE name = ${quoteText(FORMER_KEY)}`;
  return `greatest((
    SELECT entry.id + (${ended})::integer
    ${entriesWhere(`(entry.action = 'create' OR ${tookTheId} OR ${ended})`, 'ORDER BY entry.id DESC LIMIT 1')}
    ORDER BY entry.id DESC LIMIT 1
  ), (${rekeyed}), 0)`;
}

function entrySql(sql: SqlBuilder, row: Row, isTrusted: boolean): string {
  const side = (name: string): string =>
    isTrusted ? whole(row.model, `entry.${name}`) : masked(sql, row, `entry.${name}`);
  // Who wrote a record may be just what one of its fields hides.
  const seesAll = and(
    ...scalarsOf(row.model)
      .filter((field) => !field.writeOnly || field.default?.kind === 'auth')
      .map((field) => fieldPolicy(sql, 'read', row, field)),
  );
  const self = sql.parameter('text', ({ principal }) => (principal.kind === 'user' ? principal.id : null));
  const actorId = isTrusted
    ? 'entry.actor_id'
    : `CASE WHEN ${or(seesAll, `entry.actor_id = ${self}`)} THEN entry.actor_id END`;
  return jsonObject([
    ['id', 'entry.id::text'],
    ['action', 'entry.action'],
    [
      'actor',
      jsonObject([
        ['type', 'entry.actor_type'],
        ['id', actorId],
      ]),
    ],
    ['at', outputSql(sql.schema, TIME, 'entry.at')],
    ['requestId', 'entry.request_id'],
    ['before', side('before')],
    ['after', side('after')],
  ]);
}

/** The members of one side of an entry. `key` is the field's name now, and null if it was dropped since. */
function membersOf(json: string): string {
  return `(
    SELECT CASE WHEN former.name IS NULL THEN written.key ELSE former.field END AS key, written.key AS written, value, place
    FROM json_each(${json}) WITH ORDINALITY written (key, value, place) LEFT JOIN LATERAL (
      SELECT * FROM field_names WHERE name = written.key AND until >= entry.id ORDER BY until, version LIMIT 1
    ) former ON true
  ) member`;
}

/** A dropped field keeps the name that it had, unless another has taken it. */
function whole({ fields }: Model, json: string): string {
  return `CASE WHEN ${json} IS NULL OR NOT EXISTS (SELECT FROM field_names) THEN ${json} ELSE (
    SELECT '{' || coalesce(string_agg(
      to_json(coalesce(member.key, member.written))::text || ':' || member.value::text, ',' ORDER BY member.place
    ), '') || '}'
    FROM ${membersOf(json)}
    WHERE member.key IS NOT NULL OR member.written NOT IN (${[...fields.keys()].map(quoteText).join(', ')})
  )::json END`;
}

/**
 * A field that the caller may not read is null in a whole record, and left out of an update, where its name alone
 * would say that it changed. Names that the schema no longer has are left out too, since their rules are gone.
 */
function masked(sql: SqlBuilder, row: Row, json: string): string {
  const fields = scalarsOf(row.model).filter((field) => isExposed(sql, field));
  const relations = relationsOf(row.model).filter(({ link }) => link.kind === 'join');
  const cases = [
    ...fields.map((field) => [field.name, fieldPolicy(sql, 'read', row, field)] as const),
    ...relations.map((relation) => [relation.name, showsLink(sql, row, relation)] as const),
  ].flatMap(([name, holds]) => (holds === TRUE ? [] : `WHEN ${quoteText(name)} THEN ${holds}`));
  const readable = cases.length > 0 ? `CASE member.key ${cases.join(' ')} ELSE TRUE END` : TRUE;
  const known = [...fields, ...relations].map(({ name }) => quoteText(name));
  return `CASE WHEN ${json} IS NOT NULL THEN (
    SELECT '{' || coalesce(string_agg(
      to_json(member.key)::text || ':' || CASE WHEN ${readable} THEN member.value::text ELSE 'null' END,
      ',' ORDER BY member.place
    ), '') || '}'
    FROM ${membersOf(json)}
    WHERE member.key IN (${known.join(', ')}) AND ${or(readable, `entry.action <> 'update'`)}
  )::json END`;
}

/**
 * The id at the other end of a link shows if the caller may read all such records, or finds it among the related now.
 */
function showsLink(sql: SqlBuilder, row: Row, relation: RelationField): string {
  if (visible(sql, newRow(sql, modelNamed(sql.schema, relation.target))) === TRUE) return TRUE;
  const related = hop(sql, CALLER_VIEW, row, relation);
  return exists(related.from, and(related.condition, `${recordIdSql(sql, related.row)} = member.value #>> '{}'`));
}
