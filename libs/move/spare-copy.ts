import { forgetEvents } from '#events';
import { PACE } from '#migrate';
import { quoteName, quoteText, within } from '#sql';
import { endWithClient, forgetDeparture } from './fence.ts';
import { MOVE_PACE } from './limits.ts';
import type { Site } from './moved-tables.ts';

/**
 * For the rest of the session, nobody else fills or drops a copy of the tenant in this database. Copies differ in their
 * namespace, but would have the same shared rows.
 */
export async function claimSite(site: Site): Promise<void> {
  await endWithClient(site);
  await site.database.query({
    text: `SET LOCAL lock_timeout = ${PACE.turnWaitMs};
           SELECT pg_advisory_lock(hashtextextended(${quoteText(`terrace copy ${site.tenantId}`)}, 0))`,
  });
}

/** Takes the namespace's name away. No statement for it can then begin, whoever sends it, not even a read. */
export async function closeCopy({ database, namespace }: Site): Promise<void> {
  const found = await database.query({ text: 'SELECT FROM pg_namespace WHERE nspname = $1', values: [namespace] });
  if (found.length === 0) return;
  await database.query({ text: `ALTER SCHEMA ${quoteName(namespace)} RENAME TO ${closedName(namespace)}` });
}

/** For a copy that is not the tenant's home, however far it got. */
export async function dropCopy(site: Site): Promise<void> {
  const { database, namespace, tenantId } = site;
  await closeCopy(site);
  await database.query({
    text: `SET LOCAL lock_timeout = ${MOVE_PACE.lastReadsMs}; DROP SCHEMA IF EXISTS ${closedName(namespace)} CASCADE`,
  });
  // Together, so that the shared rows are sealed to all others until they are gone.
  await database.transaction(async (transaction) => {
    await forgetDeparture(transaction, tenantId);
    await forgetEvents({ namespace, tenantId, database: within(transaction) });
  });
}

function closedName(namespace: string): string {
  return quoteName(`${namespace}_closed`);
}
