import { enforce } from '#problem';
import { childrenOf, type Expression, type ScalarField } from '#schema';
import { SORT_KEYS } from '../limits.ts';
import { pageOf, type Read, type Reader } from '../read/read.ts';
import { takeTrash } from '../read/source.ts';
import { ignoreBlankSearch, parseFilters } from '../request/filters.ts';
import { Pages, parsePaging } from '../request/paging.ts';
import { Parameters } from '../request/parameters.ts';
import { didYouMean, invalidParameter, quoted } from '../request/refusal.ts';
import { splitDirection } from '../request/sort.ts';
import { modelAt } from '../request/target.ts';
import { parseWhere } from '../request/where.ts';
import { compileCached } from '../sql/statement-cache.ts';
import { COUNT, groupModel, type GroupModel } from './group-model.ts';
import { parseGrouping } from './grouping.ts';
import { aggregateSql, type AggregateShape } from './statement.ts';

/** Plans `GET /aggregate/{model}`. `segment` is still percent-encoded. */
export function planAggregate(reader: Reader, segment: string, query: string): Read {
  const { schema, principal } = reader;
  const model = modelAt(schema, segment);
  const parameters = new Parameters(query);
  const values: unknown[] = [];

  // A report that stopped at twenty groups would look complete, so a page is as long as it may be.
  const paging = parsePaging(parameters, { default: model.list.max, max: model.list.max });
  ignoreBlankSearch(model, parameters);
  const asked = parameters.left;
  const pages = new Pages(reader.cursorKey, paging, () =>
    JSON.stringify(['aggregate', model.name, asked.map(({ name, value }) => [name, value])]),
  );
  const grouping = parseGrouping(schema, model, parameters);
  const groups = groupModel(schema, model, grouping);
  const shape: AggregateShape = {
    source: { model: model.name, trash: takeTrash(model, parameters) },
    grouping,
    having: parameters.takeAll('having').map((text) => parseHaving(groups, text, values)),
    sort: parseGroupSort(groups, parameters.takeNames('sort')),
    filters: parseFilters(schema, model, parameters, values),
    limit: paging.limit,
    count: paging.count,
    skip: values.push(pages.start.skip) - 1,
  };

  const compiled = compileCached(schema, principal, `aggregate${JSON.stringify(shape)}`, (sql) =>
    aggregateSql(sql, shape, groups),
  );
  return {
    statement: compiled.bind(reader.namespace, { principal, values }),
    represent: (row) => pageOf(row ?? { json: '' }, pages),
  };
}

function parseHaving({ schema, item }: GroupModel, text: string, values: unknown[]): Expression {
  const readsRows = (node: Expression): boolean => node.kind === 'exists' || childrenOf(node).some(readsRows);
  const expression = parseWhere(schema, item, 'having', text, values);
  if (readsRows(expression)) throw invalidParameter('having', 'It sees only the group, so exists() belongs in where.');
  return expression;
}

/** A term is `count`, a measure such as `sum.total`, or a group key with or without `group.` before it. */
function parseGroupSort({ parts }: GroupModel, terms: readonly string[]): AggregateShape['sort'] {
  enforce(SORT_KEYS, terms.length);
  const sortable = new Map<string, ScalarField>((parts.get('group') ?? []).map((field) => [field.name, field]));
  for (const [part, fields] of parts) for (const field of fields) sortable.set(`${part}.${field.name}`, field);
  sortable.set(COUNT.name, COUNT);

  return terms.map((term) => {
    const { name, descending } = splitDirection(term);
    const field = sortable.get(name);
    if (field) return { column: field.column, descending };
    const advice =
      didYouMean(name, [...sortable.keys()]) || ' Sort by count, a field of groupBy, or a measure such as sum.total.';
    throw invalidParameter('sort', `${quoted(name)} is not part of this aggregate.${advice}`);
  });
}
