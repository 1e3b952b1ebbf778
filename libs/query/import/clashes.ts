import { identifiesRows, modelNamed, scalarNamed, type Model } from '#schema';
import { linkSql } from '../expression/link.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { and, not, TRUE } from '../sql/logic.ts';
import { column, fromItem, isLive, newRow, type Row } from '../sql/row.ts';
import { duplicateOf } from '../write/failure/constraint.ts';
import { missingReference, type Issue } from '../write/failure/issues.ts';
import type { Draft } from '../write/input/drafts.ts';
import { referencesFrom, type Reference } from '../write/references.ts';
import { aliased, columnsOf, ORDINAL, storedType } from '../write/sql/columns.ts';
import { inputRows } from '../write/sql/input-rows.ts';
import type { Unit, WriteSql } from '../write/unit.ts';

type Sql = WriteSql<readonly Draft[]>;

export interface Clashing {
  readonly model: Model;
  readonly drafts: readonly Draft[];
  readonly onConflict?: readonly string[];
  /** The constraints that another row of the import may yet satisfy. */
  readonly deferred: ReadonlySet<string>;
}

/**
 * PostgreSQL names one row that breaks a constraint. This finds the others, which would take a statement each. It looks
 * past policies, so it is only for rows that have passed them. A row repeats an earlier one only if that one is going
 * to be written, so each kind of clash is looked for when there is none of the kinds before it.
 */
export async function findClashes(
  unit: Unit,
  { model, drafts, onConflict = [], deferred }: Clashing,
): Promise<Issue[]> {
  for (const reference of referencesFrom(model).filter(({ link }) => !deferred.has(link.constraint))) {
    const { link, relation } = reference;
    const found = await draftsWhere(unit, `orphaned ${link.constraint}`, model, link.fields, drafts, (sql, row) =>
      isOrphaned(sql, row, reference),
    );
    if (found.length > 0) return found.flatMap(({ place }) => missingReference(place, link.fields, relation.target));
  }
  for (const test of [isTaken, isRepeated]) {
    for (const index of model.indexes.filter(identifiesRows)) {
      const unique = { fields: index.parts.map(({ field }) => field), liveOnly: index.liveOnly, onConflict };
      const fields = [...new Set([...unique.fields, ...onConflict, ...(model.softDelete ? [model.softDelete] : [])])];
      const shape = `${test.name} ${model.name} ${JSON.stringify(unique)}`;
      const found = await draftsWhere(unit, shape, model, fields, drafts, (sql, row) => test(sql, row, unique));
      if (found.length > 0) return found.flatMap(({ place }) => duplicateOf(model, index, place));
    }
  }
  return [];
}

/** The drafts that meet a condition over `fields`, which may use window functions. */
export async function draftsWhere(
  unit: Unit,
  shape: string,
  model: Model,
  fields: readonly string[],
  drafts: readonly Draft[],
  condition: (sql: Sql, row: Row) => string,
  slots: readonly unknown[] = [],
): Promise<Draft[]> {
  function write(sql: Sql): string {
    const row = newRow(sql, model);
    const input = inputRows(sql, true, (data: readonly Draft[]) => data);
    const columns = [
      `${input.cell('integer', (_, position) => position)} AS ${ORDINAL}`,
      ...fields
        .map((name) => scalarNamed(model, name))
        .map((field) =>
          aliased(
            field,
            input.cell(storedType(field), ({ values }) => values.get(field.name)),
          ),
        ),
    ];
    return `SELECT ordinal FROM (
        SELECT ${row.alias}.${ORDINAL} AS ordinal, ${condition(sql, row)} AS holds
        FROM (SELECT ${columns.join(', ')} FROM ${input.from()}) ${row.alias}
      ) judged
      WHERE ${sql.fence('holds')} ORDER BY ordinal`;
  }
  const rows = await unit.query<{ ordinal: number }, readonly Draft[]>(shape, write, drafts, slots);
  return rows.flatMap(({ ordinal }) => drafts[ordinal] ?? []);
}

export function isOrphaned(sql: SqlBuilder, row: Row, { relation, link }: Reference): string {
  const parent = newRow(sql, modelNamed(sql.schema, relation.target));
  const exists = `EXISTS (SELECT FROM ${fromItem(sql, parent)} WHERE ${linkSql(sql, row, relation, parent)})`;
  return and(hasAll(row, link.fields), `NOT ${exists}`);
}

interface Unique {
  readonly fields: readonly string[];
  readonly liveOnly: boolean;
  readonly onConflict: readonly string[];
}

function isTaken(sql: Sql, row: Row, { fields, liveOnly, onConflict }: Unique): string {
  const other = newRow(sql, row.model);
  const same = (names: readonly string[]): string =>
    and(...names.map((name) => `${valuesOf(row, [name])} = ${valuesOf(other, [name])}`));
  const isOwn = and(same(onConflict), isLive(other));
  const clashes = and(
    same(fields),
    liveOnly ? and(isLive(row), isLive(other)) : TRUE,
    onConflict.length > 0 ? not(isOwn) : TRUE,
  );
  return `EXISTS (SELECT FROM ${fromItem(sql, other)} WHERE ${clashes})`;
}

function isRepeated(_sql: Sql, row: Row, { fields, liveOnly }: Unique): string {
  const counts = and(hasAll(row, fields), liveOnly ? isLive(row) : TRUE);
  const window = `PARTITION BY ${valuesOf(row, fields)} ORDER BY ${row.alias}.${ORDINAL}`;
  return and(counts, `count(*) FILTER (WHERE ${counts}) OVER (${window}) > 1`);
}

function hasAll(row: Row, fields: readonly string[]): string {
  return and(...fields.map((name) => `${column(row, scalarNamed(row.model, name))} IS NOT NULL`));
}

function valuesOf(row: Row, fields: readonly string[]): string {
  return columnsOf(
    row,
    fields.map((name) => scalarNamed(row.model, name)),
  );
}
