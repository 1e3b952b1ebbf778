import { useMemo } from 'react';
import type { OutlineModel } from '#codegen';
import type { Page } from '../../api/index.ts';
import { useData, useRead } from '../data-access.ts';
import { parentIncludes } from '../models/label.ts';
import { collectionPath, idOf } from '../models/record-id.ts';
import { usePages, type Pages } from '../use-pages.ts';
import type { Values } from '../values/value-text.ts';
import { conditionParameters, fieldParameters, listParameters, trashParameters } from '../view/list-parameters.ts';
import { withQuery, type Parameter } from '../view/parameters.ts';
import type { View } from '../view/view.ts';

const PAGE_ROWS = 100;

export interface Rows {
  readonly rows: Pages<Values>;
  readonly ids: readonly string[];
  /** Stands for the filters and the sort. */
  readonly list: string;
  readonly total: number | undefined;
  readonly isCounting: boolean;
}

/** A count reads every matching row. So it is a request of its own, made after the first page and only if there is a second. */
export function useRows(model: OutlineModel, view: View): Rows {
  const { catalog } = useData();
  const path = collectionPath(model);
  const chosen = listParameters(catalog, model, view);
  const shown = [...fieldParameters(model, view, model.key), ...parentIncludes(catalog, model)];
  const rows = usePages<Values>(path, [...chosen, ...shown, ['limit', String(PAGE_ROWS)]], model.name);
  const counting: Parameter[] = [
    ...conditionParameters(catalog, model, view),
    ...trashParameters(view.trash),
    ['limit', '0'],
    ['count', 'true'],
  ];
  const isLoaded = !rows.isPending && !rows.isStale;
  const count = useRead<Page<never>>(withQuery(path, counting), { enabled: isLoaded && rows.hasMore });
  return {
    rows,
    ids: useMemo(() => rows.items.map((record) => idOf(model, record)), [model, rows.items]),
    list: withQuery(path, chosen),
    total: isLoaded && !rows.hasMore ? rows.items.length : count.data?.total,
    isCounting: count.isLoading,
  };
}
