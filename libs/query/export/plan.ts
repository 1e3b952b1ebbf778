import type { ScalarField } from '#schema';
import type { Statement } from '#sql';
import { datasetFields, type Dataset } from '../dataset.ts';
import type { Asker } from '../read/read.ts';
import { takeTrash } from '../read/source.ts';
import { ignoreBlankSearch, parseFilters } from '../request/filters.ts';
import type { Parameters } from '../request/parameters.ts';
import { invalidParameter } from '../request/refusal.ts';
import { parseSelection } from '../request/selection.ts';
import { parseSort } from '../request/sort.ts';
import { compile, type SqlBuilder } from '../sql/builder.ts';
import { linesSql, measuresSql, type ExportShape, type LineForm } from './statement.ts';

/** A planned export. Its statements are meant for one snapshot: see `ExportCursor`. */
export interface ExportPlan {
  /** The columns, in order. */
  readonly fields: readonly ScalarField[];
  readonly lines: (form: LineForm) => Statement;
  readonly measures: (decimals: readonly ScalarField[]) => Statement;
}

/** Takes what is left of `parameters`, as a list would. For pairs, they choose the records that the pairs start from. */
export function planExport(
  { schema, namespace, principal }: Asker,
  dataset: Dataset,
  parameters: Parameters,
): ExportPlan {
  const { model, relation } = dataset;
  const values: unknown[] = [];
  const selection = parseSelection(schema, model, parameters, values);
  if (selection.includes.length > 0) {
    throw invalidParameter('include', 'An export is one table. Export the related model by itself.');
  }
  if (relation && selection.fields) throw invalidParameter('fields', 'A pair is always the keys of its two records.');
  const [limit, offset] = ['limit', 'offset'].map((name) => parameters.takeCount(name));
  const sortTerms = parameters.takeNames('sort');
  const trash = takeTrash(model, parameters);
  ignoreBlankSearch(model, parameters);
  const filters = parseFilters(schema, model, parameters, values);
  const search = filters.find((filter) => filter.kind === 'search');
  const sort = parseSort(schema, model, 'sort', sortTerms, search);

  const all = datasetFields(schema, dataset);
  const asked = selection.fields?.flatMap((name) => all.filter((field) => field.name === name)) ?? all;
  const fields = asked.filter(
    ({ writeOnly, serverOnly }) => !writeOnly && (!serverOnly || principal.kind === 'service'),
  );
  if (fields.length === 0) throw invalidParameter('fields', 'Name a field that can be read.');

  const shape: ExportShape = { dataset, fields, trash, filters, sort, limit, offset };
  const bound = (write: (sql: SqlBuilder) => string): Statement =>
    compile(schema, principal, write).bind(namespace, { principal, values });
  return {
    fields,
    lines: (form) => bound((sql) => linesSql(sql, shape, form)),
    measures: (decimals) => bound((sql) => measuresSql(sql, shape, decimals)),
  };
}
