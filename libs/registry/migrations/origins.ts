import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Origins implements MigrationInterface {
  readonly name = 'Origins1797760600000';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE terrace.operations ADD COLUMN request_id text, ADD COLUMN traceparent text');
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE terrace.operations DROP COLUMN request_id, DROP COLUMN traceparent');
  }
}
