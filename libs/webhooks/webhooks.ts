import { v7 as timeOrderedId } from 'uuid';
import { STREAMS_TABLE, type Outbox } from '#events';
import { enforce, Problem } from '#problem';
import type { Vault } from '#secrets';
import type { Queryable } from '#sql';
import { enforceQuota, requireFeature, type Tier } from '#tiers';
import { WEBHOOKS } from './limits.ts';
import { newSecret, secretContext } from './signature.ts';
import { WEBHOOKS_TABLE, type Webhook } from './tables.ts';

type Settings = Pick<Webhook, 'url' | 'events' | 'where' | 'timeoutSeconds'>;

const COLUMNS = `id, url, events, condition AS "where", timeout_seconds AS "timeoutSeconds", status,
  failing_since AS "failingSince", created_at AS "createdAt"`;

export function createWebhook(
  outbox: Outbox,
  vault: Vault,
  tier: Tier,
  settings: Settings,
): Promise<Webhook & { secret: string }> {
  requireFeature(tier, 'webhooks');
  const { tenantId } = outbox;
  const [id, secret] = [timeOrderedId(), newSecret()];
  return outbox.database.transaction(async (transaction) => {
    await transaction.query({
      text: `SELECT FROM ${STREAMS_TABLE} WHERE tenant_id = $1 FOR NO KEY UPDATE`,
      values: [tenantId],
    });
    const count = (await listWebhooks(transaction, tenantId)).length + 1;
    enforceQuota(tier, 'webhooks', count, 'Delete one first.');
    enforce(WEBHOOKS, count, 'Delete one first.');
    const { url, events, where, timeoutSeconds } = settings;
    const created = await transaction.query<Webhook>({
      text: `INSERT INTO ${WEBHOOKS_TABLE} (id, tenant_id, url, events, condition, timeout_seconds, secret)
             VALUES ($1, $2, $3, $4, $5, $6, $7) RETURNING ${COLUMNS}`,
      values: [id, tenantId, url, events, where, timeoutSeconds, vault.seal(secret, secretContext(id))],
    });
    return { ...only(created, id), secret };
  });
}

/** Newest first. */
export function listWebhooks(database: Queryable, tenantId: string): Promise<Webhook[]> {
  const text = `SELECT ${COLUMNS} FROM ${WEBHOOKS_TABLE} WHERE tenant_id = $1 ORDER BY id DESC`;
  return database.query<Webhook>({ text, values: [tenantId] });
}

export function findWebhook(outbox: Outbox, id: string): Promise<Webhook> {
  return one(outbox, id, `SELECT ${COLUMNS} FROM ${WEBHOOKS_TABLE} WHERE tenant_id = $1 AND id = $2`);
}

/** Setting a status gives a failing webhook a fresh start. */
export function changeWebhook(
  outbox: Outbox,
  id: string,
  { url, events, where, timeoutSeconds, status }: Partial<Settings & Pick<Webhook, 'status'>>,
): Promise<Webhook> {
  const text = `UPDATE ${WEBHOOKS_TABLE}
       SET url = coalesce($3, url), events = coalesce($4, events), condition = CASE WHEN $5 THEN $6 ELSE condition END,
           timeout_seconds = coalesce($7, timeout_seconds), status = coalesce($8, status),
           failing_since = CASE WHEN $8 IS NULL THEN failing_since END
     WHERE tenant_id = $1 AND id = $2 RETURNING ${COLUMNS}`;
  return one(outbox, id, text, [url, events, where !== undefined, where, timeoutSeconds, status]);
}

/** Requests are signed with both secrets until the overlap ends. */
export async function rotateSecret(
  outbox: Outbox,
  vault: Vault,
  id: string,
  overlapSeconds: number,
): Promise<Webhook & { secret: string }> {
  const secret = newSecret();
  const text = `UPDATE ${WEBHOOKS_TABLE}
       SET secret = $3, old_secret = secret, old_secret_ends = now() + make_interval(secs => $4)
     WHERE tenant_id = $1 AND id = $2 RETURNING ${COLUMNS}`;
  const sealed = vault.seal(secret, secretContext(id.toLowerCase()));
  return { ...(await one(outbox, id, text, [sealed, overlapSeconds])), secret };
}

export async function deleteWebhook(outbox: Outbox, id: string): Promise<void> {
  await one(outbox, id, `DELETE FROM ${WEBHOOKS_TABLE} WHERE tenant_id = $1 AND id = $2 RETURNING id`);
}

async function one({ database, tenantId }: Outbox, id: string, text: string, more: unknown[] = []): Promise<Webhook> {
  return only(await database.query<Webhook>({ text, values: [tenantId, id, ...more] }), id);
}

function only([webhook]: readonly Webhook[], id: string): Webhook {
  if (!webhook) throw new Problem('not_found', `There is no webhook ${id}.`);
  return webhook;
}
