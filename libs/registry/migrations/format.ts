import type { MigrationInterface, QueryRunner } from 'typeorm';

/** It is beside the revision, because every runtime reads that row each second. */
export class Format implements MigrationInterface {
  readonly name = 'Format1797822000000';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE terrace.revision ADD COLUMN format integer NOT NULL DEFAULT 1');
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE terrace.revision DROP COLUMN format');
  }
}
