import { qualify } from '#sql';
import { accessTables } from './access.ts';
import { auditTables } from './audit.ts';
import { identityTables } from './identity.ts';
import { sealTables } from './seal.ts';
import { idempotencyTables } from './idempotency.ts';
import { migrationTables } from './migration.ts';
import { STATE_TABLE } from './names.ts';
import { stateTables } from './state.ts';

/** The version of Terrace's own tables that this code makes. It refuses a tenant with a higher one. */
export const SYSTEM_FORMAT = 1;

const GROUPS = [stateTables, auditTables, identityTables, accessTables, sealTables, idempotencyTables, migrationTables];

/** The statements that give a new tenant Terrace's own tables. Run them in one transaction. */
export function createSystemTables(namespace: string): string[] {
  return [
    ...GROUPS.flatMap((group) => group(namespace)),
    `INSERT INTO ${qualify(namespace, STATE_TABLE)} (format, version) VALUES (${SYSTEM_FORMAT}, 0)`,
  ];
}
