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
  ALTER TABLE terrace.tenants ADD FOREIGN KEY (tier) REFERENCES terrace.tiers;

  CREATE TABLE terrace.storage (
    tenant_id   uuid PRIMARY KEY REFERENCES terrace.tenants ON DELETE CASCADE,
    row_bytes   bigint NOT NULL DEFAULT 0,
    file_bytes  bigint NOT NULL DEFAULT 0,
    measured_at timestamptz,
    due_at      timestamptz
  );
  CREATE INDEX storage_due ON terrace.storage (due_at) WHERE due_at IS NOT NULL;`;

export class Tiers implements MigrationInterface {
  readonly name = 'Tiers1797760300000';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(TIER_TABLES);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('This migration cannot be undone: usage is the only record for billing.'));
  }
}
