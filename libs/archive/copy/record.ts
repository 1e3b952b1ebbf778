import { anchorContext, type Anchor } from '#audit';
import { secretPurpose } from '#functions';
import type { Vault } from '#secrets';
import { openSettings, patchSettings, type StoredSettings } from '#settings';
import type { Queryable } from '#sql';
import { SYSTEM_FORMAT } from '#system-tables';
import type { Manifest, Source, TenantRecord } from './manifest.ts';

/** A tenant as an installation knows it. */
export interface Registered {
  readonly tenantId: string;
  readonly registry: Queryable;
  readonly vault: Vault;
}

export interface Provenance {
  /** This installation made the copy. Anything else is a stranger's input. */
  readonly trusted: boolean;
}

export async function readRecord(tenant: Registered, withSecrets: boolean): Promise<Omit<TenantRecord, 'anchor'>> {
  const { tenantId, registry, vault } = tenant;
  const keys = await registry.query<{ key: TenantRecord['keys'][number] }>({
    text: `SELECT json_build_object('id', id, 'name', name, 'hash', hash, 'prefix', prefix,
                                    'createdAt', ${iso('created_at')}, 'expiresAt', ${iso('expires_at')}) AS key
             FROM terrace.service_keys
            WHERE tenant_id = $1 AND revoked_at IS NULL AND (expires_at IS NULL OR expires_at > now())`,
    values: [tenantId],
  });
  const settings = openSettings(vault, tenantId, await readSettings(tenant), withSecrets);
  return { settings, keys: keys.map(({ key }) => key), secrets: withSecrets ? await readSecrets(tenant) : [] };
}

async function readSecrets({ tenantId, registry, vault }: Registered): Promise<TenantRecord['secrets']> {
  const rows = await registry.query<{ name: string; sealed: string; createdAt: string; updatedAt: string }>({
    text: `SELECT name, sealed, ${iso('created_at')} AS "createdAt", ${iso('updated_at')} AS "updatedAt"
             FROM terrace.tenant_secrets WHERE tenant_id = $1 ORDER BY name`,
    values: [tenantId],
  });
  return rows.map(({ sealed, ...secret }) => ({
    ...secret,
    value: vault.open(sealed, secretPurpose(tenantId, secret.name)),
  }));
}

async function replaceSecrets(
  { tenantId, registry, vault }: Registered,
  secrets: TenantRecord['secrets'],
): Promise<void> {
  await registry.query({ text: 'DELETE FROM terrace.tenant_secrets WHERE tenant_id = $1', values: [tenantId] });
  for (const { name, value, createdAt, updatedAt } of secrets) {
    await registry.query({
      text: `INSERT INTO terrace.tenant_secrets (tenant_id, name, sealed, created_at, updated_at)
             VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING`,
      values: [tenantId, name, vault.seal(value, secretPurpose(tenantId, name)), createdAt, updatedAt],
    });
  }
}

export async function readAnchor({ tenantId, registry, vault }: Registered): Promise<Anchor | null> {
  const [row] = await registry.query<{ anchor: string }>({
    text: 'SELECT anchor FROM terrace.audit_anchors WHERE tenant_id = $1',
    values: [tenantId],
  });
  try {
    return row ? (JSON.parse(vault.open(row.anchor, anchorContext(tenantId))) as Anchor) : null;
  } catch {
    return null;
  }
}

/**
 * The anchor of a snapshot that was taken between two readings of it. Seals are written before the head moves, so the
 * snapshot has all up to the earlier head. Entries are trimmed after the base moves, so it has all from the later base.
 */
export function anchorBetween(earlier: Anchor | null, later: Anchor | null): Anchor | null {
  if (!earlier || !later || earlier.base.lastId === later.base.lastId) return earlier;
  const head = BigInt(later.base.lastId) > BigInt(earlier.head.lastId) ? later.base : earlier.head;
  return { ...later, head, trimming: true };
}

export function readSources(registry: Queryable, hashes: readonly string[]): Promise<Source[]> {
  return registry.query<Source>({
    text: 'SELECT hash, source, functions FROM terrace.schema_sources WHERE hash = ANY ($1) ORDER BY hash',
    values: [hashes],
  });
}

export async function saveSources(registry: Queryable, sources: readonly Source[]): Promise<void> {
  for (const { hash, source, functions } of sources) {
    await registry.query({
      text: 'INSERT INTO terrace.schema_sources (hash, source, functions) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING',
      values: [hash, source, functions],
    });
  }
}

/**
 * Gives a tenant the version, settings, secrets and audit anchor of a copy, sealed for its own id. Keys work only for the
 * id that they were made under, and a tenant that has been served keeps its own: what it has revoked stays revoked.
 */
export async function adoptRecord(tenant: Registered, manifest: Manifest): Promise<void> {
  const { tenantId, registry, vault } = tenant;
  const { anchor, keys, secrets } = manifest.record;
  const isItself = manifest.tenantId === tenantId;
  const { signingKeys: carried, ...editable } = manifest.record.settings;
  const { signingKeys = isItself ? carried : undefined, network, maintenance } = await readSettings(tenant);
  // Nor does a restore let in an address that has been shut out, or begin or end maintenance.
  const changes = { ...editable, network: network ?? editable['network'] ?? null, maintenance: maintenance ?? null };
  const settings = patchSettings(vault, tenantId, signingKeys ? { signingKeys } : {}, changes);
  await registry.query({
    text: 'UPDATE terrace.tenants SET version = $2, format = $3, settings = $4 WHERE id = $1',
    values: [tenantId, manifest.version, SYSTEM_FORMAT, JSON.stringify(settings)],
  });
  await registry.query({
    text: `INSERT INTO terrace.audit_anchors (tenant_id, anchor) VALUES ($1, $2)
           ON CONFLICT (tenant_id) DO UPDATE SET anchor = excluded.anchor`,
    // A row that does not open keeps provisioning from starting a new chain in the place of a broken one.
    values: [tenantId, anchor ? vault.seal(JSON.stringify(anchor), anchorContext(tenantId)) : 'broken'],
  });
  await registry.query({
    text: `INSERT INTO terrace.service_keys (tenant_id, id, name, hash, prefix, created_at, expires_at)
           SELECT $1::uuid, * FROM json_to_recordset($2) AS key (id uuid, name text, hash text, prefix text,
                    "createdAt" timestamptz, "expiresAt" timestamptz)
            WHERE EXISTS (SELECT FROM terrace.tenants tenant WHERE tenant.id = $1 AND provisioned_at IS NULL)
           ON CONFLICT DO NOTHING`,
    values: [tenantId, JSON.stringify(isItself ? keys : [])],
  });
  await replaceSecrets(tenant, secrets);
  // What functions have cached was worked out from the rows that are gone.
  await registry.query({ text: 'DELETE FROM terrace.function_cache WHERE tenant_id = $1', values: [tenantId] });
}

async function readSettings({ registry, tenantId }: Registered): Promise<StoredSettings> {
  const [tenant] = await registry.query<{ settings: StoredSettings }>({
    text: 'SELECT settings FROM terrace.tenants WHERE id = $1',
    values: [tenantId],
  });
  return tenant?.settings ?? {};
}

function iso(column: string): string {
  return `to_char(${column} AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"')`;
}
