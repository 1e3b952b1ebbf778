export const OPERATION_TABLES = `
  CREATE TABLE terrace.operations (
    id           uuid PRIMARY KEY,
    position     bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
    kind         text NOT NULL,
    tenant_id    uuid,
    fleet_id     uuid,
    exclusive    boolean NOT NULL,
    status       text NOT NULL DEFAULT 'queued',
    actor        jsonb NOT NULL,
    input        json,
    progress     json,
    result       json,
    error        json,
    attempts     integer NOT NULL DEFAULT 0,
    available_at timestamptz NOT NULL DEFAULT now(),
    created_at   timestamptz NOT NULL DEFAULT now(),
    started_at   timestamptz,
    finished_at  timestamptz
  );
  CREATE INDEX operations_tenant ON terrace.operations (tenant_id, position);
  CREATE INDEX operations_unfinished ON terrace.operations (tenant_id, position) WHERE finished_at IS NULL;
  CREATE UNIQUE INDEX operations_exclusive ON terrace.operations (tenant_id) WHERE exclusive AND status = 'running';`;
