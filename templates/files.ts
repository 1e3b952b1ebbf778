import { queryOf, segmentOf } from './query-string.ts';
import type { Page } from './records.ts';
import { accepted, type Transport } from './transport.ts';

export interface FileLabels {
  name?: string;
  folder?: string;
  tags?: readonly string[];
}

/** Write its `id` to a File field to attach it. */
export interface StoredFile {
  id: string;
  name: string;
  folder: string;
  tags: string[];
  size: number;
  type: string;
  sha256: string;
  attached: boolean;
  createdAt: string;
  expiresAt: string | null;
}

export interface ImageOptions {
  width?: number;
  height?: number;
  fit?: 'cover' | 'contain' | 'inside' | 'fill';
  position?: 'center' | 'top' | 'right' | 'bottom' | 'left' | 'attention';
  /** As `left,top,width,height`. */
  crop?: string;
  format?: 'jpeg' | 'png' | 'webp' | 'avif';
  quality?: number;
}

export interface FileUpload extends FileLabels {
  /** Such as `Post.cover`: holds the file to that field's rules at once. */
  field?: string;
  /** Send it straight to the store. */
  presigned?: boolean;
  signal?: AbortSignal;
}

export interface FileListing {
  folder?: string;
  tags?: readonly string[];
  type?: string;
  search?: string;
  ids?: readonly string[];
  attached?: boolean;
  limit?: number;
  cursor?: string | null;
}

export interface Files {
  upload(content: Blob, options?: FileUpload): Promise<StoredFile>;
  get(id: string): Promise<StoredFile>;
  list(options?: FileListing): Promise<Page<StoredFile>>;
  update(id: string, labels: FileLabels): Promise<StoredFile>;
  delete(id: string): Promise<void>;
  /** The response has not been read, so it can be streamed. */
  content(id: string, options?: ImageOptions): Promise<Response>;
  /** A URL that needs no token. */
  link(
    id: string,
    options?: ImageOptions & { expiresIn?: number; download?: boolean; direct?: boolean },
  ): Promise<{ url: string; expiresAt: string }>;
}

interface Presigned {
  id: string;
  method: string;
  url: string;
  headers: { [name: string]: string };
}

export function filesOver(transport: Transport): Files {
  const at = (id: string): string => `/files/${segmentOf(id)}`;
  return {
    async upload(content, { presigned, signal, ...given } = {}) {
      const labels = { ...('name' in content && { name: content.name }), ...given };
      const control = signal && { signal };
      if (!presigned) return transport.json('POST', `/files${queryOf(labels)}`, { ...control, body: content });
      const json = { ...labels, size: content.size };
      const { id, method, url, headers } = await transport.json<Presigned>('POST', '/files/uploads', {
        ...control,
        json,
      });
      await (await accepted(await transport.fetch(url, { ...control, method, headers, body: content }))).text();
      return transport.json('POST', `/files/uploads/${id}/finalize`, control);
    },
    get: async (id) => transport.json('GET', at(id)),
    list: async (options) => transport.json('GET', `/files${queryOf(options)}`),
    update: async (id, json) => transport.json('PATCH', at(id), { json }),
    delete: async (id) => transport.json('DELETE', at(id)),
    content: async (id, options) => transport.send('GET', `${at(id)}/content${queryOf(options)}`),
    link: async (id, json = {}) => transport.json('POST', `${at(id)}/links`, { json }),
  };
}
