import type { Client } from './client.ts';

/** Long enough for the rows that come into sight together. */
const GATHER_MS = 30;

interface Batch<Item> {
  readonly ids: string[];
  readonly items: Promise<readonly Item[]>;
}

/** Makes a look-up by id whose callers share requests, of `most` ids each. It gives null for an id that is not found. */
export function gathering<Item extends { readonly id: string }>(
  most: number,
  load: (client: Client, ids: readonly string[]) => Promise<readonly Item[]>,
): (client: Client, id: string) => Promise<Item | null> {
  const open = new WeakMap<Client, Batch<Item>>();
  return async (client, id) => {
    let batch = open.get(client);
    if (!batch || batch.ids.length === most) {
      const ids: string[] = [];
      const items = new Promise((resolve) => setTimeout(resolve, GATHER_MS)).then(() => {
        if (open.get(client)?.ids === ids) open.delete(client);
        return load(client, ids);
      });
      open.set(client, (batch = { ids, items }));
    }
    batch.ids.push(id);
    return (await batch.items).find((item) => item.id === id) ?? null;
  };
}
