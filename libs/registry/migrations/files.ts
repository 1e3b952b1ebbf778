import type { MigrationInterface, QueryRunner } from 'typeorm';

const FILE_TABLES = `
  CREATE TABLE terrace.file_sweeps (
    tenant_id   uuid PRIMARY KEY REFERENCES terrace.tenants ON DELETE CASCADE,
    due_at      timestamptz NOT NULL DEFAULT now(),
    rests_until timestamptz NOT NULL DEFAULT now(),
    thorough_at timestamptz NOT NULL DEFAULT now()
  );
  CREATE INDEX file_sweeps_due ON terrace.file_sweeps (due_at);`;

export class Files implements MigrationInterface {
  readonly name = 'Files1797760800000';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(FILE_TABLES);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE terrace.file_sweeps');
  }
}
