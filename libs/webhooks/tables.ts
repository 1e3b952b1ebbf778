import { STREAMS_TABLE } from '#events';
import { EVENTS_SCHEMA } from '#system-tables';

export const WEBHOOKS_TABLE = `${EVENTS_SCHEMA}.webhooks`;
export const DELIVERIES_TABLE = `${EVENTS_SCHEMA}.deliveries`;

export const DELIVERY_STATUSES = ['pending', 'succeeded', 'failed'] as const;

export interface Webhook {
  readonly id: string;
  readonly url: string;
  readonly events: readonly string[];
  readonly where: string | null;
  readonly timeoutSeconds: number;
  readonly status: 'active' | 'paused' | 'disabled';
  readonly failingSince: Date | null;
  readonly createdAt: Date;
}

export interface Attempt {
  readonly at: string;
  readonly durationMs: number;
  /** The HTTP status, if there was an answer. */
  readonly status: number | null;
  readonly error: string | null;
}

export interface Delivery {
  readonly id: string;
  readonly eventId: string;
  readonly type: string;
  readonly status: (typeof DELIVERY_STATUSES)[number];
  readonly attempts: readonly Attempt[];
  readonly nextAttemptAt: Date | null;
  readonly createdAt: Date;
}

// A delivery is pending while it has a `due_at`. Claiming one moves that forward, so a dead worker's claim runs out.
export const WEBHOOK_TABLES = `
  CREATE TABLE ${WEBHOOKS_TABLE} (
    id              uuid PRIMARY KEY,
    tenant_id       uuid NOT NULL REFERENCES ${STREAMS_TABLE} ON DELETE CASCADE,
    url             text NOT NULL,
    events          text[] NOT NULL,
    condition       text,
    timeout_seconds integer NOT NULL,
    status          text NOT NULL DEFAULT 'active',
    secret          text NOT NULL,
    old_secret      text,
    old_secret_ends timestamptz,
    failing_since   timestamptz,
    created_at      timestamptz NOT NULL DEFAULT now()
  );
  CREATE INDEX webhooks_tenant ON ${WEBHOOKS_TABLE} (tenant_id);
  CREATE TABLE ${DELIVERIES_TABLE} (
    webhook_id uuid NOT NULL REFERENCES ${WEBHOOKS_TABLE} ON DELETE CASCADE,
    position   bigint NOT NULL,
    event_id   uuid NOT NULL,
    type       text NOT NULL,
    status     text NOT NULL,
    due_at     timestamptz,
    failures   integer NOT NULL DEFAULT 0,
    attempts   jsonb NOT NULL,
    created_at timestamptz NOT NULL,
    PRIMARY KEY (webhook_id, position),
    CHECK ((status = 'pending') = (due_at IS NOT NULL))
  );
  CREATE INDEX deliveries_due ON ${DELIVERIES_TABLE} (webhook_id, due_at, position) WHERE due_at IS NOT NULL`;
