import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Functions implements MigrationInterface {
  readonly name = 'Functions1797760100000';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE terrace.schema_sources ADD COLUMN functions text;

      CREATE TABLE terrace.tenant_secrets (
        tenant_id  uuid NOT NULL REFERENCES terrace.tenants ON DELETE CASCADE,
        name       text NOT NULL,
        sealed     text NOT NULL,
        created_at timestamptz NOT NULL DEFAULT now(),
        updated_at timestamptz NOT NULL DEFAULT now(),
        PRIMARY KEY (tenant_id, name)
      );

      -- A crash empties it, which is the price of writing to it without waiting for the disk.
      CREATE UNLOGGED TABLE terrace.function_cache (
        tenant_id  uuid NOT NULL REFERENCES terrace.tenants ON DELETE CASCADE,
        key        text NOT NULL,
        value      text NOT NULL,
        expires_at timestamptz NOT NULL,
        PRIMARY KEY (tenant_id, key)
      );

      CREATE TABLE terrace.function_logs (
        tenant_id   uuid NOT NULL REFERENCES terrace.tenants ON DELETE CASCADE,
        id          bigint GENERATED ALWAYS AS IDENTITY,
        at          timestamptz NOT NULL DEFAULT now(),
        procedure   text NOT NULL,
        request_id  text NOT NULL,
        failed      boolean NOT NULL,
        duration_ms integer NOT NULL,
        lines       jsonb NOT NULL,
        PRIMARY KEY (tenant_id, id)
      );`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP TABLE terrace.function_logs, terrace.function_cache, terrace.tenant_secrets;
      ALTER TABLE terrace.schema_sources DROP COLUMN functions;`);
  }
}
