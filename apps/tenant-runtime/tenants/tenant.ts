import type { ServiceKeyEntry } from '#directory';
import type { Schema } from '#schema';
import type { TenantSettings } from '#settings';
import type { Queryable, Store } from '#sql';
import type { Tier } from '#tiers';

/**
 * An active tenant as it was when loaded. It is never changed: any change loads a new one. State kept in a WeakMap
 * keyed by this object therefore belongs to one tenant and is forgotten with it.
 */
export interface Tenant {
  readonly id: string;
  readonly slug: string;
  /** 0 before the first deployment, with an empty schema. */
  readonly version: number;
  /** One object for all tenants on the same source. */
  readonly schema: Schema;
  readonly settings: TenantSettings;
  /** One object for all tenants on the tier. */
  readonly tier: Tier;
  /** As last measured. Runtimes hear of a new figure only when it crosses the tier's limit. */
  readonly storageBytes: number;
  readonly store: Store;
  /** Its database, for work on behalf of everyone there. One object for all the tenants that share it. */
  readonly home: Queryable;
  /** By hash. */
  readonly serviceKeys: ReadonlyMap<string, ServiceKeyEntry>;
  readonly cursorKey: Buffer;
}
