import type { MigrationInterface, QueryRunner } from 'typeorm';
import { ACCOUNT_TABLES } from './accounts.ts';
import { AUDIT_TABLES } from './audit.ts';
import { EVENT_TABLES } from './events.ts';
import { FLEET_TABLES } from './fleets.ts';
import { OPERATION_TABLES } from './operations.ts';
import { TENANT_TABLES } from './tenants.ts';

export class Initial implements MigrationInterface {
  readonly name = 'Initial1797724800000';

  async up(runner: QueryRunner): Promise<void> {
    for (const tables of [TENANT_TABLES, ACCOUNT_TABLES, OPERATION_TABLES, AUDIT_TABLES, FLEET_TABLES, EVENT_TABLES]) {
      await runner.query(tables);
    }
  }

  down(): Promise<void> {
    return Promise.reject(
      new Error('The first migration cannot be undone: the registry is the only record of tenants.'),
    );
  }
}
