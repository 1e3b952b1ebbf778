import type { Queryable } from '#sql';
import type { StoredTier } from '#tiers';

export type TenantStatus = 'provisioning' | 'active' | 'suspended' | 'deleting' | 'failed';

export interface ServiceKeyEntry {
  readonly id: string;
  readonly hash: string;
  /** Milliseconds since the epoch. */
  readonly expiresAt: number | null;
}

/** What a runtime needs from the registry to serve a tenant. */
export interface TenantEntry {
  readonly id: string;
  readonly slug: string;
  readonly status: TenantStatus;
  readonly settings: unknown;
  /** The URL of the cluster's pooler or server, without credentials. Null for the server that holds the registry. */
  readonly address: string | null;
  readonly database: string;
  readonly namespace: string;
  readonly login: string;
  readonly sealedPassword: string;
  readonly keys: readonly ServiceKeyEntry[];
  readonly tier: StoredTier & { readonly revision: number };
  readonly storageBytes: number;
}

const FIND_TENANT = `
  SELECT t.id, t.slug, t.status, t.settings, coalesce(c.pooler_address, c.address) AS address,
         t.database_name AS database, t.namespace, t.login, t.password AS "sealedPassword",
         (SELECT coalesce(json_agg(json_build_object(
                   'id', k.id, 'hash', k.hash, 'expiresAt', extract(epoch FROM k.expires_at) * 1000)), '[]')
            FROM terrace.service_keys k
           WHERE k.tenant_id = t.id AND k.revoked_at IS NULL) AS keys,
         (SELECT json_build_object('name', name, 'features', features, 'limits', limits, 'revision', revision)
            FROM terrace.tiers WHERE name = t.tier) AS tier,
         coalesce((SELECT row_bytes FROM terrace.storage WHERE tenant_id = t.id), 0)::float8 AS "storageBytes"
    FROM terrace.tenants t
    JOIN terrace.clusters c ON c.id = t.cluster_id
   WHERE t.slug = $1`;

export async function findTenant(registry: Queryable, slug: string): Promise<TenantEntry | undefined> {
  const [entry] = await registry.query<TenantEntry>({ text: FIND_TENANT, values: [slug], prepare: true });
  return entry;
}

interface SchemaSource {
  readonly source: string;
  readonly functions: string | null;
}

export async function readSchemaSource(registry: Queryable, hash: string): Promise<SchemaSource> {
  const [row] = await registry.query<SchemaSource>({
    text: 'SELECT source, functions FROM terrace.schema_sources WHERE hash = $1',
    values: [hash],
  });
  if (!row) throw new Error(`The registry holds no schema with the hash ${hash}`);
  return row;
}
