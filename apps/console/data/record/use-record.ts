import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { useId } from 'react';
import type { OutlineModel } from '#codegen';
import { parseJson } from '../../api/index.ts';
import { useData, type DataAccess } from '../data-access.ts';
import { parentIncludes } from '../models/label.ts';
import { recordApiPath } from '../models/record-id.ts';
import type { Values } from '../values/value-text.ts';
import { trashParameters } from '../view/list-parameters.ts';
import { withQuery } from '../view/parameters.ts';

/** A record as it was at one moment. */
export interface Version {
  readonly record: Values;
  readonly etag: string;
}

export async function versionOf(response: Response): Promise<Version> {
  return { record: parseJson(await response.text()) as Values, etag: response.headers.get('etag') ?? '' };
}

/** With the includes of the grid's rows, so that it can take the place of one. */
export function versionPath({ catalog }: DataAccess, model: OutlineModel, id: string, trash = false): string {
  return withQuery(recordApiPath(model, id), [...parentIncludes(catalog, model), ...trashParameters(trash)]);
}

/** Read once for each panel or editor that opens it. It must not change under the hands of the person who edits it. */
export function useRecord(model: OutlineModel, id: string, trash: boolean): UseQueryResult<Version> {
  const access = useData();
  return useQuery({
    queryKey: [...access.key, 'record', useId(), model.name, id, trash],
    queryFn: async ({ signal }) =>
      versionOf(await access.client.fetch('GET', versionPath(access, model, id, trash), { signal })),
    structuralSharing: false,
    staleTime: Infinity,
    gcTime: 0,
  });
}
