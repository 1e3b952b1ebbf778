import { qualify, type Queryable, type Store } from '#sql';
import { AUDIT_TABLE } from '#system-tables';

// An overwrite commits the tables, and then the registry. Each commit leaves a mark of its own, so whoever comes after a
// worker that died can tell how far it got: the first is the restore's entry in the audit log, the second is in the
// operation's input.

export const RESTORE_AUDIT_MODEL = 'terrace.backup';

export async function isLoaded(
  { database, namespace }: Store,
  backupId: string,
  operationId: string,
): Promise<boolean> {
  const audit = qualify(namespace, AUDIT_TABLE);
  // The tenant's tables may be lost, and that may be why it is restored.
  const tables = await database.query({ text: 'SELECT WHERE to_regclass($1) IS NOT NULL', values: [audit] });
  if (tables.length === 0) return false;
  const entries = await database.query({
    text: `SELECT FROM ${audit} WHERE model = $1 AND record_id = $2 AND strpos(after::text, $3) > 0`,
    values: [RESTORE_AUDIT_MODEL, backupId, operationId],
  });
  return entries.length > 0;
}

export async function markAdopted(registry: Queryable, operationId: string): Promise<void> {
  await registry.query({
    text: `UPDATE terrace.operations SET input = input::jsonb || '{"adopted": true}' WHERE id = $1`,
    values: [operationId],
  });
}

/** The tenant has the backup's audit log, and the registry still has the anchor of the log that it replaced. */
export async function isHalfRestored(registry: Queryable, store: Store, tenantId: string): Promise<boolean> {
  const [begun] = await registry.query<{ id: string; backupId: string }>({
    text: `SELECT id, input ->> 'backupId' AS "backupId" FROM terrace.operations
            WHERE tenant_id = $1 AND finished_at IS NULL AND attempts > 0
              AND CASE WHEN kind = 'backup_overwrite' THEN input ->> 'adopted' IS NULL END`,
    values: [tenantId],
  });
  return begun !== undefined && isLoaded(store, begun.backupId, begun.id);
}
