import type { Store } from '#sql';
import { EVENTS_SCHEMA } from './outbox.ts';
import { qualifyRoutine, TENANT_ID_FUNCTION } from './routines.ts';

/** A database has it from the first time that a tenant moves out. */
export const IS_PAUSED_FUNCTION = `${EVENTS_SCHEMA}.is_paused`;

/** Ask only after the fence has refused a write. Once the tenant has left, this fails as any stale statement does. */
export async function areWritesPaused({ database, namespace }: Store): Promise<boolean> {
  const text = `SELECT WHERE ${IS_PAUSED_FUNCTION}(${qualifyRoutine(namespace, TENANT_ID_FUNCTION)}())`;
  return (await database.query({ text })).length > 0;
}
