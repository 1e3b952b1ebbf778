import { keyOf, modelNamed, type Model } from '#schema';
import { ignoreBlankSearch, parseFilters } from '../request/filters.ts';
import { Pages, parsePaging } from '../request/paging.ts';
import type { Parameters } from '../request/parameters.ts';
import { parseSelection } from '../request/selection.ts';
import { parseSort } from '../request/sort.ts';
import { notFound } from '../request/target.ts';
import { compileCached } from '../sql/statement-cache.ts';
import { pageSql, type PageShape } from './page.ts';
import { pageOf, type Read, type Reader } from './read.ts';
import { takeTrash, type Source } from './source.ts';

export interface ListTarget extends Pick<Source, 'parent'> {
  readonly model: Model;
}

export function planList(
  reader: Reader,
  { model, parent }: ListTarget,
  parameters: Parameters,
  values: unknown[],
): Read {
  const { schema, principal } = reader;
  const paging = parsePaging(parameters, model.list);
  const selection = parseSelection(schema, model, parameters, values);
  const sortTerms = parameters.takeNames('sort');
  const trash = takeTrash(model, parameters);
  ignoreBlankSearch(model, parameters);
  const asked = parameters.left;
  const filters = parseFilters(schema, model, parameters, values);
  const sort = parseSort(
    schema,
    model,
    'sort',
    sortTerms,
    filters.find((filter) => filter.kind === 'search'),
  );

  // The types are part of the list's name, so that a deploy which changes them retires its cursors.
  const pages = new Pages(reader.cursorKey, paging, () =>
    JSON.stringify([
      [model.name, trash, parent, parent?.id.map((slot) => values[slot])],
      asked.map(({ name, value }) => [name, value]),
      [
        sortTerms,
        sort.map((key) => 'sqlType' in key && key.sqlType),
        keyOf(model).map(({ name, sqlType }) => name + sqlType),
      ],
    ]),
  );
  const { after, skip } = pages.start;
  const shape: PageShape = {
    source: { model: model.name, parent, trash },
    selection,
    filters,
    sort,
    limit: paging.limit,
    count: paging.count,
    after: after.map((value) => (value === null ? null : values.push(value) - 1)),
    skip: skip > 0 ? values.push(skip) - 1 : undefined,
  };

  const compiled = compileCached(schema, principal, `list${JSON.stringify(shape)}`, (sql) => pageSql(sql, shape));
  return {
    statement: compiled.bind(reader.namespace, { principal, values }),
    represent(row) {
      if (!row) throw notFound(parent ? modelNamed(schema, parent.model) : model);
      return pageOf(row, pages);
    },
  };
}
