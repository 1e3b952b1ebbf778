import type { MigrationInterface, QueryRunner } from 'typeorm';

const TIER_TABLES = `
  CREATE TABLE terrace.tiers (
    name        text PRIMARY KEY,
    description text NOT NULL DEFAULT '',
    features    jsonb NOT NULL DEFAULT '{}',
    limits      jsonb NOT NULL DEFAULT '{}',
    revision    bigint NOT NULL DEFAULT 0,
    created_at  timestamptz NOT NULL DEFAULT now()
  );
  INSERT INTO terrace.tiers (name, description)
  VALUES ('free', 'Every feature, in modest amounts. The tenants that accounts create start here.'),
         ('unlimited', 'No limits. The tenants that the operator creates start here.');
  ALTER TABLE terrace.tenants ADD FOREIGN KEY (tier) REFERENCES terrace.tiers;`;

// Usage has no foreign key: it is billed after its tenant is gone.
const USAGE_TABLES = `
  CREATE TABLE terrace.storage (
    tenant_id     uuid PRIMARY KEY REFERENCES terrace.tenants ON DELETE CASCADE,
    row_bytes     bigint NOT NULL DEFAULT 0,
    system_bytes  bigint NOT NULL DEFAULT 0,
    file_bytes    bigint NOT NULL DEFAULT 0,
    measured_at   timestamptz,
    written_bytes bigint NOT NULL DEFAULT 0,
    due_at        timestamptz,
    rests_until   timestamptz NOT NULL DEFAULT '-infinity'
  );
  CREATE INDEX storage_due ON terrace.storage (due_at) WHERE due_at IS NOT NULL;

  CREATE TABLE terrace.usage (
    tenant_id      uuid NOT NULL,
    hour           timestamptz NOT NULL,
    requests       bigint NOT NULL DEFAULT 0,
    errors         bigint NOT NULL DEFAULT 0,
    server_errors  bigint NOT NULL DEFAULT 0,
    refused        bigint NOT NULL DEFAULT 0,
    latency_ms     float8 NOT NULL DEFAULT 0,
    max_latency_ms float8 NOT NULL DEFAULT 0,
    jobs           bigint NOT NULL DEFAULT 0,
    failed_jobs    bigint NOT NULL DEFAULT 0,
    job_ms         float8 NOT NULL DEFAULT 0,
    row_bytes      bigint NOT NULL,
    system_bytes   bigint NOT NULL,
    file_bytes     bigint NOT NULL,
    histogram      integer[] NOT NULL DEFAULT '{}',
    slug           text,
    tier           text,
    PRIMARY KEY (tenant_id, hour)
  );
  CREATE INDEX usage_hour ON terrace.usage (hour);

  CREATE TABLE terrace.usage_meters (
    id      uuid PRIMARY KEY,
    batch   bigint NOT NULL,
    seen_at timestamptz NOT NULL DEFAULT now()
  );`;

// Any number of tenants can claim a name. Only the one that proves its claim has it.
const DOMAIN_TABLES = `
  CREATE TABLE terrace.domains (
    tenant_id   uuid NOT NULL REFERENCES terrace.tenants ON DELETE CASCADE,
    name        text COLLATE "C" NOT NULL,
    token       text NOT NULL,
    created_at  timestamptz NOT NULL DEFAULT now(),
    verified_at timestamptz,
    PRIMARY KEY (tenant_id, name)
  );
  CREATE UNIQUE INDEX domains_verified ON terrace.domains (name) WHERE verified_at IS NOT NULL;`;

export class Tiers implements MigrationInterface {
  readonly name = 'Tiers1797760300000';

  async up(runner: QueryRunner): Promise<void> {
    for (const tables of [TIER_TABLES, USAGE_TABLES, DOMAIN_TABLES]) await runner.query(tables);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('This migration cannot be undone: usage is the only record for billing.'));
  }
}
