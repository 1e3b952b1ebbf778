import type { MigrationInterface, QueryRunner } from 'typeorm';

// Every tenant with a schedule keeps a mark, so the due ones are found by an index. `outbox_format` is the format that
// the shared schema is known to have reached in every database.
const JOB_TABLES = `
  ALTER TABLE terrace.relay_marks
    ADD COLUMN jobs_waiting   integer NOT NULL DEFAULT 0,
    ADD COLUMN jobs_oldest_at timestamptz;
  CREATE INDEX relay_marks_due ON terrace.relay_marks (due_at);

  CREATE TABLE terrace.outbox_format (format integer NOT NULL);
  INSERT INTO terrace.outbox_format VALUES (1);`;

export class Jobs implements MigrationInterface {
  readonly name = 'Jobs1797760200000';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(JOB_TABLES);
  }

  down(): Promise<void> {
    return Promise.reject(new Error("This migration cannot be undone: tenants' databases are upgraded after it."));
  }
}
