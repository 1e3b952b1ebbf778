import type { MigrationInterface, QueryRunner } from 'typeorm';

const BACKUP_TABLES = `
  CREATE TABLE terrace.backups (
    id           uuid PRIMARY KEY,
    tenant_id    uuid REFERENCES terrace.tenants ON DELETE SET NULL,
    object       text NOT NULL,
    kind         text NOT NULL,
    label        text,
    status       text NOT NULL,
    operation_id uuid,
    error        text,
    key          text,
    trusted      boolean NOT NULL DEFAULT false,
    contents     json,
    verified_at  timestamptz,
    created_at   timestamptz NOT NULL DEFAULT now()
  );
  CREATE INDEX backups_tenant ON terrace.backups (tenant_id, id);
  CREATE INDEX backups_pending ON terrace.backups (created_at) WHERE status = 'pending';

  CREATE TABLE terrace.backup_schedules (
    tenant_id   uuid PRIMARY KEY REFERENCES terrace.tenants ON DELETE CASCADE,
    every_hours integer NOT NULL,
    keep        integer NOT NULL,
    keep_days   integer,
    next_at     timestamptz NOT NULL
  );
  CREATE INDEX backup_schedules_next_at ON terrace.backup_schedules (next_at);

  CREATE TABLE terrace.resealings (
    operation_id uuid PRIMARY KEY REFERENCES terrace.operations ON DELETE CASCADE,
    place        json NOT NULL
  );`;

export class Backups implements MigrationInterface {
  readonly name = 'Backups1797760500000';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(BACKUP_TABLES);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('This migration cannot be undone: it holds the keys of the backups.'));
  }
}
