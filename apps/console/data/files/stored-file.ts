import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { ApiError, gathering, path, useAction, type Page } from '../../api/index.ts';
import { useData } from '../data-access.ts';
import { openDownload } from '../open-download.ts';
import { withQuery } from '../view/parameters.ts';

export interface StoredFile {
  readonly id: string;
  readonly name: string;
  readonly folder: string;
  readonly tags: readonly string[];
  readonly size: number;
  readonly type: string;
  readonly sha256: string;
  readonly attached: boolean;
  readonly createdAt: string;
  readonly expiresAt: string | null;
}

const IDS_AT_ONCE = 200;
/** A link lasts an hour. */
const LINK_MS = 45 * 60_000;
const lookUp = gathering(IDS_AT_ONCE, async (client, ids) => {
  const parameters = [
    ['ids', ids],
    ['limit', String(IDS_AT_ONCE)],
  ] as const;
  return (await client.get<Page<StoredFile>>(withQuery('/files', parameters))).items;
});

/** Null if there is none that the caller may read. */
export function useFile(id: string): UseQueryResult<StoredFile | null> {
  const { client, key } = useData();
  return useQuery({
    queryKey: [...key, 'read', 'file', id],
    queryFn: () => lookUp(client, id),
    staleTime: 60_000,
    refetchOnWindowFocus: false,
  });
}

export function isImage({ type }: StoredFile): boolean {
  return /^image\/(jpeg|png|gif|tiff|webp|avif)$/.test(type);
}

/** A signed link to the image, shrunk to fit a square. An `<img>` sends no token. */
export function useThumbnailUrl(id: string, side: number, enabled: boolean): string | undefined {
  const { client, key } = useData();
  const image = { width: side, height: side, fit: 'inside', format: 'webp' };
  return useQuery({
    queryKey: [...key, 'thumbnail', id, side],
    queryFn: ({ signal }) => client.post<{ url: string }>(path`/files/${id}/links`, image, { signal }),
    enabled,
    staleTime: LINK_MS,
    retry: (failures, error) => failures < 3 && error instanceof ApiError && error.status === 429,
  }).data?.url;
}

export function useDownloadFile(): (id: string) => void {
  const { client } = useData();
  const link = (id: string): Promise<{ url: string }> =>
    client.post(path`/files/${id}/links`, { download: true, expiresIn: 60 });
  return useAction(link, { onSuccess: ({ url }) => openDownload(url) }).mutate;
}
