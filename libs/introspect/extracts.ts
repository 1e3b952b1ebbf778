import { datasetFields, datasetName, type Dataset } from '#query';
import { relationsOf, type ScalarField, type Schema } from '#schema';
import { qualify, quoteName, quoteText } from '#sql';
import { outputSql } from '#values';
import type { Catalog, Column, Table } from './catalog.ts';
import { columnType } from './column-types.ts';
import { MIGRATIONS_TABLE } from './outline.ts';

/** Begins the one transaction in which everything is read. Row security then fails it, and cannot hide rows from it. */
export const READ_ONLY_SNAPSHOT = `
  SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY;
  SET LOCAL row_security = off;
  SET LOCAL statement_timeout = 0;
  SET LOCAL timezone = 'UTC';
  SET LOCAL datestyle = 'ISO';
  SET LOCAL standard_conforming_strings = on;
  SET LOCAL extra_float_digits = 3`;

/** One table's rows, as the JSON Lines that an import of `dataset` takes. */
export interface Extract {
  readonly dataset: string;
  /** A `COPY ... TO STDOUT`. */
  readonly sql: string;
}

/** Tables and columns are matched by their stored names, so the schema may be a draft that has been edited. */
export function extractsOf(catalog: Catalog, schema: Schema): { extracts: Extract[]; leftBehind: string[] } {
  const datasets = datasetsByTable(schema);
  const leftBehind: string[] = [];
  const extracts = catalog.tables.flatMap((table) => {
    const dataset = datasets.get(table.name);
    const fields = new Map(dataset && datasetFields(schema, dataset).map((field) => [field.column, field]));
    const unmatched = table.columns.filter(({ name }) => !fields.has(name));
    if (!dataset || unmatched.length === table.columns.length) {
      if (table.name !== MIGRATIONS_TABLE) leftBehind.push(table.name);
      return [];
    }
    leftBehind.push(...unmatched.map(({ name }) => `${table.name}.${name}`));
    return { dataset: datasetName(dataset), sql: copySql(catalog, schema, table, fields) };
  });
  return { extracts, leftBehind };
}

function datasetsByTable(schema: Schema): Map<string, Dataset> {
  const datasets = new Map<string, Dataset>();
  for (const model of schema.models.values()) {
    datasets.set(model.table, { model });
    for (const relation of relationsOf(model)) {
      const { link } = relation;
      if (link.kind === 'join' && link.column === 'A') datasets.set(link.table, { model, relation });
    }
  }
  return datasets;
}

function copySql(
  { namespace }: Catalog,
  schema: Schema,
  table: Table,
  fields: ReadonlyMap<string, ScalarField>,
): string {
  const members = table.columns.flatMap((column) => {
    const field = fields.get(column.name);
    if (!field) return [];
    const absent = quoteText(field.list ? '[]' : 'null');
    const json = `coalesce(to_json(${valueSql(schema, field, column)})::text, ${absent})`;
    return `${quoteText(`${JSON.stringify(field.name)}:`)} || ${json}`;
  });
  const from = `${table.isPartitioned ? '' : 'ONLY '}${qualify(namespace, table.name)} source`;
  // A json column keeps its line breaks. No JSON holds these two control characters, so CSV quotes nothing.
  return `COPY (SELECT translate('{' || array_to_string(ARRAY[${members.join(', ')}], ',') || '}', E'\\n\\r', '  ') FROM ${from})
            TO STDOUT (FORMAT csv, QUOTE E'\\x01', DELIMITER E'\\x02', ENCODING 'UTF8')`;
}

/** Times keep PostgreSQL's own spelling, so that an import refuses `infinity` and years BC, and misreads neither. */
function valueSql(schema: Schema, field: ScalarField, column: Column): string {
  const value = `source.${quoteName(column.name)}`;
  const cast = (type: string): string => `${value}::${type}${column.isList ? '[]' : ''}`;
  const known = columnType(column.type);
  if (field.type.kind === 'enum') return `coalesce(${outputSql(schema, field, cast('text'))}, ${cast('text')})`;
  if (!known) return cast('text');
  if (known.scalar === 'Decimal') return cast('numeric');
  return known.scalar === 'Bytes' ? outputSql(schema, field, value) : value;
}
