import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { ApiError, path, useAction, type Client, type Page } from '../../api/index.ts';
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

interface Lookup {
  readonly ids: string[];
  readonly files: Promise<Page<StoredFile>>;
}

const IDS_AT_ONCE = 200;
const GATHER_MS = 30;
/** A link lasts an hour. */
const LINK_MS = 45 * 60_000;
const gathering = new WeakMap<Client, Lookup>();

/** The cells that come into sight together share one request. */
async function lookUp(client: Client, id: string): Promise<StoredFile | null> {
  let lookup = gathering.get(client);
  if (!lookup || lookup.ids.length === IDS_AT_ONCE) {
    const ids: string[] = [];
    const files = new Promise((resolve) => setTimeout(resolve, GATHER_MS)).then(() => {
      if (gathering.get(client)?.ids === ids) gathering.delete(client);
      return client.get<Page<StoredFile>>(
        withQuery('/files', [
          ['ids', ids],
          ['limit', String(IDS_AT_ONCE)],
        ]),
      );
    });
    gathering.set(client, (lookup = { ids, files }));
  }
  lookup.ids.push(id);
  return (await lookup.files).items.find((file) => file.id === id) ?? null;
}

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
