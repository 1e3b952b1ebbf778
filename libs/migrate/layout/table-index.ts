import { enumNamed, scalarNamed, storedNames, type Index, type IndexFilter, type Model, type Schema } from '#schema';
import { quoteName, quoteText } from '#sql';
import type { RowSql, TableIndex } from './layout.ts';

export function tableIndexOf(schema: Schema, model: Model, index: Index): TableIndex {
  const { name, kind, method, parts, liveOnly, where = [] } = index;
  // A primary key can be built only on an index with the default order and operator classes.
  const plain = kind === 'primary';
  const live = liveOnly && model.softDelete ? [{ field: model.softDelete, negated: false, value: null }] : [];
  const folded = parts.filter((part) => part.folded).map(({ field }) => field);
  return {
    name,
    kind,
    method,
    parts: {
      fields: parts.map(({ field }) => field),
      sql: (column) =>
        parts
          .map((part) =>
            [
              indexedSql(column(part.field), part.folded),
              !plain && part.operatorClass,
              !plain && part.descending && 'DESC',
            ]
              .filter(Boolean)
              .join(' '),
          )
          .join(', '),
    },
    where: coveredRows(schema, model, [...where, ...live]),
    folded: folded.length > 0 ? folded : undefined,
    // A list of files probes it once for each file, and every probe would read all of its pending entries.
    options: index.origin === 'file' && method === 'gin' ? 'fastupdate = off' : undefined,
  };
}

export function indexedSql(column: string, folded = false): string {
  return folded ? `lower(${quoteName(column)})` : quoteName(column);
}

function coveredRows(schema: Schema, model: Model, filters: readonly IndexFilter[]): RowSql | undefined {
  if (filters.length === 0) return undefined;
  const testOf = ({ field, negated, value }: IndexFilter): string => {
    if (value === null) return negated ? 'IS NOT NULL' : 'IS NULL';
    const { type } = scalarNamed(model, field);
    const text = String(value);
    const stored = type.kind === 'enum' ? storedNames(enumNamed(schema, type.name)).get(text) : undefined;
    return `${negated ? '<>' : '='} ${quoteText(stored ?? text)}`;
  };
  return {
    fields: filters.map(({ field }) => field),
    sql: (column) => filters.map((filter) => `${quoteName(column(filter.field))} ${testOf(filter)}`).join(' AND '),
  };
}
