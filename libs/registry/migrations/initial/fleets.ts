import { USERS_TABLE } from '#system-tables';

export const FLEET_TABLES = `
  CREATE TABLE terrace.fleets (
    name       text COLLATE "C" PRIMARY KEY,
    id         uuid NOT NULL,
    owner_id   text REFERENCES terrace.${USERS_TABLE} ON DELETE SET NULL,
    version    integer NOT NULL DEFAULT 0,
    created_at timestamptz NOT NULL DEFAULT now()
  );

  ALTER TABLE terrace.tenants
    ADD fleet           text COLLATE "C" REFERENCES terrace.fleets ON DELETE SET NULL,
    ADD fleet_version   integer,
    ADD fleet_joined_at timestamptz;
  CREATE INDEX tenants_fleet ON terrace.tenants (fleet) WHERE fleet IS NOT NULL;

  CREATE TABLE terrace.rollouts (
    id           uuid PRIMARY KEY,
    position     bigint GENERATED ALWAYS AS IDENTITY,
    fleet        text COLLATE "C" REFERENCES terrace.fleets ON DELETE CASCADE,
    kind         text NOT NULL,
    version      integer NOT NULL,
    base_version integer NOT NULL,
    schema_hash  text,
    allow        text[] NOT NULL,
    concurrency  integer NOT NULL,
    max_failures integer NOT NULL,
    status       text NOT NULL,
    operation_id uuid,
    actor        jsonb NOT NULL,
    created_at   timestamptz NOT NULL DEFAULT now(),
    finished_at  timestamptz
  );
  CREATE INDEX rollouts_fleet ON terrace.rollouts (fleet, position);

  CREATE TABLE terrace.rollout_tenants (
    rollout_id  uuid NOT NULL REFERENCES terrace.rollouts ON DELETE CASCADE,
    tenant_id   uuid NOT NULL REFERENCES terrace.tenants ON DELETE CASCADE,
    wave        integer NOT NULL,
    status      text NOT NULL DEFAULT 'pending',
    error       json,
    duration_ms integer,
    PRIMARY KEY (rollout_id, tenant_id)
  );
  CREATE INDEX rollout_tenants_tenant ON terrace.rollout_tenants (tenant_id);`;
