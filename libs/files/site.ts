import type { Principal } from '#query';
import type { Schema } from '#schema';
import { qualify, type Store } from '#sql';
import type { ObjectStore } from '#storage';
import { FILES_TABLE, STATE_TABLE } from '#system-tables';
import type { Tier } from '#tiers';

/** Where one tenant's files are: their rows, and their contents. */
export interface FileSite extends Store {
  readonly tenantId: string;
  readonly schema: Schema;
  readonly storage: ObjectStore;
}

/** A request about a tenant's files. */
export interface FileCall extends FileSite {
  readonly principal: Principal;
  readonly tier: Tier;
  readonly address: string;
  readonly requestId: string;
}

export function filesTable({ namespace }: Pick<Store, 'namespace'>): string {
  return qualify(namespace, FILES_TABLE);
}

/**
 * A restore from before the tenant's first File field takes the table away. It throws if the tenant's tables are not
 * here at all, as after a move, when their absence says nothing of the files.
 */
export async function hasFilesTable(store: Store): Promise<boolean> {
  const found = await store.database.query({
    text: `SELECT FROM ${qualify(store.namespace, STATE_TABLE)} WHERE to_regclass($1) IS NOT NULL`,
    values: [filesTable(store)],
  });
  return found.length > 0;
}
