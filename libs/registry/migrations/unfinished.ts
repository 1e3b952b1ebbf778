import type { MigrationInterface, QueryRunner } from 'typeorm';

/**
 * Counts the unfinished operations of a tenant or a fleet, under a lock that lasts until commit. A volatile function
 * takes a new snapshot after the lock, where a plain statement would miss what was committed while it waited.
 */
export class Unfinished implements MigrationInterface {
  readonly name = 'Unfinished1797844000000';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE FUNCTION terrace.hold_unfinished(tenant uuid, fleet uuid) RETURNS bigint VOLATILE LANGUAGE plpgsql AS $$
      BEGIN
        PERFORM pg_advisory_xact_lock(hashtext('terrace.operations'), hashtext(concat(tenant, fleet)));
        -- IS NOT DISTINCT FROM could not find a tenant's by their index.
        RETURN (SELECT count(*) FROM terrace.operations
                 WHERE finished_at IS NULL AND (tenant_id = tenant OR tenant_id IS NULL AND tenant IS NULL)
                   AND fleet_id IS NOT DISTINCT FROM fleet);
      END $$`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP FUNCTION terrace.hold_unfinished');
  }
}
