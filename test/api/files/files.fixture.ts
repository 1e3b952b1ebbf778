import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { shared, succeeded, type Client, type TestTenant } from '../../support/index.ts';

/** One red pixel. */
export const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg==',
  'base64',
);

export async function upload(client: Client, content: string | Buffer = 'hello', query = ''): Promise<string> {
  return (await succeeded(client.post(`/files?${query}`, content))).id;
}

/** The text of the file, or the status that refused it. */
export async function read(client: Client, id: string) {
  const { status, text } = await client.get(`/files/${id}/content`);
  return status === 200 ? text : status;
}

export function sweep({ admin }: TestTenant, immediate = false) {
  return succeeded(admin.post('/files/sweep?wait=true', { immediate }));
}

/** What the shared server keeps on disk for a tenant, or in one of its folders. */
export function storedFor({ id }: Pick<TestTenant, 'id'>, ...folder: string[]): string[] {
  try {
    return readdirSync(join(shared.dataDir, 'objects/files', id, ...folder)).sort();
  } catch {
    return [];
  }
}
