import type { Model } from '#schema';
import type { Parameters } from '../request/parameters.ts';
import { parseSelection, type Selection } from '../request/selection.ts';
import { notFound, type Id } from '../request/target.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { TRUE } from '../sql/logic.ts';
import { compileCached } from '../sql/statement-cache.ts';
import { entityTag, tagStateSql } from './etag.ts';
import { idSql } from './id.ts';
import { jsonOf, unlessTooLong, type Read, type Reader } from './read.ts';
import { recordSql } from './record.ts';
import { withinRowLimit } from './row-budget.ts';
import { sourceSql, takeTrash, type Source } from './source.ts';

interface GetShape extends Source {
  /** Empty when the parent's relation has one record at most. */
  readonly id: Id;
  readonly selection: Selection;
}

export interface RecordTarget extends Pick<GetShape, 'parent' | 'id'> {
  readonly model: Model;
}

export function planGet(
  reader: Reader,
  { model, parent, id }: RecordTarget,
  parameters: Parameters,
  values: unknown[],
): Read {
  const { schema, principal } = reader;
  const selection = parseSelection(schema, model, parameters, values);
  const shape: GetShape = { model: model.name, parent, id, selection, trash: takeTrash(model, parameters) };
  parameters.finish();

  const compiled = compileCached(schema, principal, `get${JSON.stringify(shape)}`, (sql) => getSql(sql, shape));
  return {
    statement: compiled.bind(reader.namespace, { principal, values }),
    represent(row) {
      if (!row) throw notFound(model);
      const body = jsonOf(row);
      return { body, etag: entityTag(body, row.state) };
    },
  };
}

function getSql(sql: SqlBuilder, { id, selection, ...source }: GetShape): string {
  const { row, from, condition, parent } = sourceSql(sql, source);
  const fits = withinRowLimit(sql, row, selection, `(SELECT ${row.alias}.*) ${row.alias}`, 1);
  const counted = fits !== TRUE;
  const record = `${recordSql(sql, row, selection)}::text`;
  const tables = [
    ...(parent ? [parent.from] : []),
    from,
    ...(counted ? [`LATERAL (SELECT ${fits} AS fits OFFSET 0) budget`] : []),
  ];

  // OFFSET 0 has each value computed once, however often the query around it names it.
  return `SELECT ${unlessTooLong('json')} AS json, state${counted ? ', fits' : ''}
    FROM (
      SELECT ${counted ? `budget.fits, CASE WHEN budget.fits THEN ${record} END` : record} AS json,
        ${tagStateSql(sql, row, selection)} AS state
      FROM ${tables.join(', ')}
      WHERE ${sql.fence(parent?.condition ?? TRUE, idSql(sql, row, id), condition)}
      OFFSET 0
    ) result`;
}
