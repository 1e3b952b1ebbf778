import { eventJson, type EventHeader, type Outbox } from '#events';
import { OutboundError, type Outbound } from '#outbound';
import type { Vault } from '#secrets';
import { OUTBOX_TABLE } from '#system-tables';
import { traced, type Logger, type Origin } from '#telemetry';
import { FAILING_HOURS, RETRY_SECONDS, WEBHOOK_REQUESTS } from './limits.ts';
import { secretContext, signedHeaders } from './signature.ts';
import { DELIVERIES_TABLE, WEBHOOKS_TABLE, type Attempt } from './tables.ts';

const GONE = 410;
/** A claim outlasts its request's timeout by this much. */
const CLAIM_MARGIN_SECONDS = 5;
const ATTEMPTS_LOGGED = 20;

export interface Courier {
  readonly outbound: Outbound;
  readonly vault: Vault;
  readonly logger: Logger;
}

/** `tenant` is the slug, for logs and spans. */
interface Addressee {
  readonly tenant: string;
  readonly webhookId: string;
}

interface Claimed extends Origin, Pick<EventHeader, 'id' | 'position' | 'at' | 'model' | 'kind'> {
  readonly recordId: string;
  /** Null once the event is past retention. */
  readonly data: string | null;
  readonly failures: number;
  readonly url: string;
  readonly timeoutSeconds: number;
  readonly isFailing: boolean;
  readonly sealedSecrets: readonly string[];
}

/** Makes one attempt at each of a webhook's next due deliveries, all at once. It gives none when none is due. */
export async function deliverDue(courier: Courier, outbox: Outbox, addressee: Addressee): Promise<Attempt[]> {
  const { webhookId } = addressee;
  const claimed = await claim(outbox, webhookId);
  const outcomes = await Promise.all(
    claimed.map(async (delivery) => {
      const attempt = await sendObserved(courier, addressee, delivery);
      const pause = attempt.error === null || delivery.data === null ? undefined : RETRY_SECONDS[delivery.failures];
      const ending = attempt.error === null ? 'succeeded' : 'failed';
      // The jitter keeps deliveries that failed together from coming back together.
      const seconds = pause && pause * (0.9 + Math.random() / 5);
      return { position: delivery.position, status: pause ? 'pending' : ending, seconds, attempt };
    }),
  );
  const attempts = outcomes.map(({ attempt }) => attempt);
  if (attempts.length === 0) return [];
  await outbox.database.query({
    text: `UPDATE ${DELIVERIES_TABLE} delivery
              SET status = outcome.status, due_at = now() + make_interval(secs => outcome.seconds),
                  failures = failures + (outcome.status <> 'succeeded')::integer,
                  attempts = (attempts - -${ATTEMPTS_LOGGED}) || outcome.attempt
             FROM json_to_recordset($2) outcome (position bigint, status text, seconds float8, attempt jsonb)
            WHERE webhook_id = $1 AND delivery.position = outcome.position AND delivery.position = ANY ($3)`,
    values: [webhookId, JSON.stringify(outcomes), claimed.map(({ position }) => position)],
  });
  const isAllWell = !claimed[0]?.isFailing && attempts.every(({ error }) => error === null);
  if (!isAllWell && claimed.some(({ data }) => data !== null)) await noteHealth(outbox, webhookId, attempts);
  return attempts;
}

function claim({ database, tenantId }: Outbox, webhookId: string): Promise<Claimed[]> {
  return database.query<Claimed>({
    text: `WITH webhook AS MATERIALIZED (
             SELECT * FROM ${WEBHOOKS_TABLE} WHERE tenant_id = $1 AND id = $2 AND status = 'active'
           ), claimed AS (
             UPDATE ${DELIVERIES_TABLE}
                SET due_at = now() + make_interval(secs => (SELECT timeout_seconds FROM webhook) + ${CLAIM_MARGIN_SECONDS})
              WHERE ctid = ANY (ARRAY(
                      SELECT ctid FROM ${DELIVERIES_TABLE}
                       WHERE webhook_id = $2 AND due_at <= now() AND EXISTS (SELECT FROM webhook)
                       ORDER BY due_at, position LIMIT ${WEBHOOK_REQUESTS.max} FOR UPDATE SKIP LOCKED))
             RETURNING position, failures
           )
           SELECT claimed.position::float8, failures, event.*, url, timeout_seconds AS "timeoutSeconds",
                  failing_since IS NOT NULL AS "isFailing",
                  array_remove(ARRAY[secret, CASE WHEN old_secret_ends > now() THEN old_secret END], NULL) AS "sealedSecrets"
             FROM webhook, claimed
             LEFT JOIN LATERAL (SELECT id, at, model, kind, record_id AS "recordId", data::text,
                                       request_id AS "requestId", traceparent
                                  FROM ${OUTBOX_TABLE}
                                 WHERE tenant_id = $1 AND position = claimed.position LIMIT 1) event ON true
            ORDER BY claimed.position`,
    values: [tenantId, webhookId],
    prepare: true,
  });
}

/** Every attempt joins the trace of the request that wrote the event. */
function sendObserved(courier: Courier, { tenant, webhookId }: Addressee, delivery: Claimed): Promise<Attempt> {
  const { id: eventId, requestId, traceparent: parent } = delivery;
  const attributes = { 'terrace.tenant': tenant, 'terrace.request_id': requestId, 'terrace.webhook_id': webhookId };
  return traced('webhook', { kind: 'consumer', parent, attributes }, async (span) => {
    const attempt = await send(courier, webhookId, delivery);
    const { status, durationMs: ms, error } = attempt;
    if (error !== null) span?.fail('undelivered');
    courier.logger.info({ tenant, requestId, webhookId, eventId, status, ms }, 'webhook');
    return attempt;
  });
}

async function send({ outbound, vault }: Courier, webhookId: string, delivery: Claimed): Promise<Attempt> {
  const [at, started] = [new Date().toISOString(), performance.now()];
  const ended = (status: number | null, error: string | null): Attempt => {
    return { at, durationMs: Math.round(performance.now() - started), status, error };
  };
  if (delivery.data === null) return ended(null, 'The event is past retention.');
  const body = eventJson(delivery, delivery.recordId, delivery.data);
  const secrets = delivery.sealedSecrets.map((sealed) => vault.open(sealed, secretContext(webhookId)));
  try {
    const { ok, status } = await outbound.fetch(delivery.url, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...signedHeaders(secrets, delivery.id, body) },
      body,
      redirect: 'manual',
      isRepeatable: true,
      timeoutMs: delivery.timeoutSeconds * 1000,
    });
    return ended(status, ok ? null : `The endpoint answered ${status}.`);
  } catch (error) {
    if (error instanceof OutboundError) return ended(null, error.message);
    throw error;
  }
}

async function noteHealth({ database }: Outbox, webhookId: string, attempts: readonly Attempt[]): Promise<void> {
  await database.query({
    text: `UPDATE ${WEBHOOKS_TABLE}
              SET failing_since = CASE WHEN NOT $2 THEN coalesce(failing_since, now()) END,
                  status = CASE WHEN $3 OR NOT $2 AND failing_since < now() - interval '${FAILING_HOURS} hours'
                                THEN 'disabled' ELSE status END
            WHERE id = $1 AND ($3 OR NOT $2 OR failing_since IS NOT NULL)`,
    values: [webhookId, attempts.some(({ error }) => error === null), attempts.some(({ status }) => status === GONE)],
    prepare: true,
  });
}
