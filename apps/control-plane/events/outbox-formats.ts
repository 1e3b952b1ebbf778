import { EVENT_ORIGINS, outboxTables, setAsideTables, type OutboxFormat } from '#events';
import { jobTables } from '#jobs';
import { userChangeTables } from '#system-tables';
import { WEBHOOK_TABLES } from '#webhooks';

/**
 * The formats of the schema that a database's tenants share, from 1 to `EVENTS_FORMAT`. A change to its tables is a new
 * entry.
 */
export const OUTBOX_FORMATS: readonly OutboxFormat[] = [
  (role) => [...outboxTables(role), WEBHOOK_TABLES],
  (role) => [...setAsideTables(), ...jobTables(role), EVENT_ORIGINS],
  userChangeTables,
];
