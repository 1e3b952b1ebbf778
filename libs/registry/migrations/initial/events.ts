export const EVENT_TABLES = `
  CREATE TABLE terrace.relay_marks (
    tenant_id     uuid PRIMARY KEY,
    count         bigint NOT NULL DEFAULT 1,
    due_at        timestamptz NOT NULL DEFAULT now(),
    claimed_until timestamptz NOT NULL DEFAULT '-infinity',
    oldest_at     timestamptz,
    waiting       integer NOT NULL DEFAULT 0
  );`;
