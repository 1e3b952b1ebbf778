import { succeeded, type Client, type TestTenant } from '../../support/index.ts';

type Item = Record<string, unknown>;

export interface Page {
  readonly items: Item[];
  readonly nextCursor: string | null;
  readonly total?: number;
}

/** Creates the records, model by model, as the service. */
export async function seed(tenant: TestTenant, records: Record<string, readonly Item[]>) {
  for (const [model, rows] of Object.entries(records)) await succeeded(tenant.service.post(`/api/${model}`, rows));
}

export function page(client: Client, path: string) {
  return succeeded(client.get<Page>(path));
}

export async function ids(client: Client, path: string) {
  return (await page(client, path)).items.map(({ id }) => id);
}

/** Follows the cursors to the end. `path` already has a query. */
export async function everyPage(client: Client, path: string) {
  const items: Item[] = [];
  for (let cursor: string | null = ''; cursor !== null;) {
    const next = await page(client, `${path}&cursor=${cursor}`);
    items.push(...next.items);
    cursor = next.nextCursor;
  }
  return items;
}

export function where(condition: string) {
  return `where=${encodeURIComponent(condition)}`;
}
