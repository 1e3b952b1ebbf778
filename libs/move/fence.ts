import { setTimeout as delay } from 'node:timers/promises';
import { isTenant } from '#archive';
import { exclusively, isContention, objectsIn, PACE, retrying } from '#migrate';
import { Problem } from '#problem';
import { quoteText, type Queryable } from '#sql';
import { CHANGES, DEPARTURES, FENCE_SQL, pauseLock, TRIGGER, triggerSql } from './fence-sql.ts';
import { MOVE_PACE, MOVE_SILENCE } from './limits.ts';
import { OUTBOX, relationOf, type MovedTable, type Site } from './moved-tables.ts';

const WRITERS_POLL_MS = 20;

/** Otherwise the backend of a process that was killed keeps its locks until its statement ends. Not every system can. */
export async function endWithClient({ database }: Site): Promise<void> {
  await database.query({
    text: `DO $$ BEGIN SET client_connection_check_interval = 1000; EXCEPTION WHEN invalid_parameter_value THEN END $$`,
  });
}

/** From when this resolves, every write that commits has been noted. `destination` is the new copy's namespace. */
export async function trackChanges(site: Site, tables: readonly MovedTable[], destination: string): Promise<void> {
  const { database, namespace, tenantId } = site;
  await endWithClient(site);
  await database.transaction(async (transaction) => {
    await transaction.query({ text: `SELECT pg_advisory_xact_lock(hashtext('${DEPARTURES}'))` });
    if (!(await hasFence(transaction))) await transaction.query({ text: FENCE_SQL });
    await transaction.query({
      text: `INSERT INTO ${DEPARTURES} VALUES ($1, $2, 'tracking')
             ON CONFLICT (tenant_id) DO UPDATE SET destination = $2, state = 'tracking'`,
      values: [tenantId, destination],
    });
  });
  const shared: string[] = [];
  for (const [place, table] of tables.entries()) {
    const relation = relationOf(table, namespace);
    if (table.shared && table.name === OUTBOX) continue;
    if (table.shared) shared.push(relation);
    if (table.shared && (await hasTrigger(database, relation))) continue;
    // The first lock stops no request, and waiting for it makes autovacuum step aside.
    const text = `
      SET LOCAL lock_timeout = ${PACE.quietLockTimeoutMs}; LOCK TABLE ${relation} IN SHARE UPDATE EXCLUSIVE MODE;
      SET LOCAL lock_timeout = ${PACE.lockTimeoutMs}; ${triggerSql(table, namespace, place)}`;
    await retrying(site, () => database.query({ text })).catch((error: unknown) => {
      throw isContention(error) ? longWrite(error) : error;
    });
  }
  await outwaitWriters(site, shared);
}

/** A transaction may have passed a shared table's trigger before the departure was there to see. */
async function outwaitWriters({ database, signal }: Site, relations: readonly string[]): Promise<void> {
  const deadline = Date.now() + MOVE_PACE.drainMs * MOVE_PACE.drainAttempts;
  let writers: string[] | null = null;
  for (;;) {
    const locks: { writer: string }[] = await database.query({
      text: `SELECT virtualtransaction AS writer FROM pg_locks
              WHERE relation = ANY ($1::regclass[]) AND mode = 'RowExclusiveLock'
                AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
                AND ($2::text[] IS NULL OR virtualtransaction = ANY ($2))`,
      values: [relations, writers],
    });
    if (locks.length === 0) return;
    if (Date.now() > deadline) throw longWrite();
    writers = locks.map(({ writer }) => writer);
    await delay(WRITERS_POLL_MS, undefined, { signal });
  }
}

export function longWrite(cause?: unknown): Problem {
  const detail = 'A long transaction is writing, and keeps the tenant from being moved. Try again when it has ended.';
  return new Problem('conflict', detail, { cause });
}

/** False if a write that is under way did not end in time. Writes then go on as before. */
export async function pauseWrites(site: Site): Promise<boolean> {
  try {
    await site.database.query({
      text: `SET LOCAL lock_timeout = ${MOVE_PACE.drainMs};
             SELECT pg_advisory_lock(${pauseLock(quoteText(site.tenantId))});
             SET idle_session_timeout = ${MOVE_SILENCE.max}`,
    });
    return true;
  } catch (error) {
    if (!isContention(error)) throw error;
    // The timeout can strike just after the lock was granted.
    await resumeWrites(site);
    return false;
  }
}

/** For a transaction during the pause. */
export async function limitSilence(transaction: Queryable): Promise<void> {
  await transaction.query({ text: `SET LOCAL idle_in_transaction_session_timeout = ${MOVE_SILENCE.max}` });
}

export async function resumeWrites({ database, tenantId }: Site): Promise<void> {
  const text = `SELECT pg_advisory_unlock(${pauseLock(quoteText(tenantId))}); RESET idle_session_timeout`;
  await database.query({ text });
}

export async function countChanges({ database, tenantId }: Site): Promise<number> {
  const [found] = await database.query<{ count: number }>({
    text: `SELECT count(*)::float8 FROM ${CHANGES} WHERE ${isTenant(tenantId)}`,
  });
  return found?.count ?? 0;
}

/** Makes the pause last, whatever becomes of this process. */
export async function seal({ database, tenantId }: Site): Promise<void> {
  const sealed = await database.query({
    text: `SET LOCAL synchronous_commit = on;
           UPDATE ${DEPARTURES} SET state = 'sealed' WHERE ${isTenant(tenantId)} AND state = 'tracking' RETURNING 1`,
  });
  if (sealed.length === 0) throw new Error('Another worker has given this move up');
}

/** Lets writes go on, once the move to `destination` can no longer switch. It needs no turn, and waits for no table. */
export async function unseal({ database, tenantId }: Site, destination: string): Promise<void> {
  if (!(await hasFence(database))) return;
  await database.query({
    text: `UPDATE ${DEPARTURES} SET state = 'released' WHERE tenant_id = $1 AND destination = $2`,
    values: [tenantId, destination],
  });
}

/** Takes the rest of the fence down, for a tenant that stays. Hold its turn. */
export async function release(site: Site): Promise<void> {
  const { database, namespace, tenantId } = site;
  const triggers = await database.query<{ table: string; handler: string }>({
    text: `SELECT tgrelid::regclass::text AS table, tgfoid::regprocedure::text AS handler FROM pg_trigger
            WHERE tgrelid IN (${objectsIn(namespace, 'pg_class')}) AND tgname = '${TRIGGER}'`,
  });
  for (const { table, handler } of triggers) {
    await exclusively(site, [table], (transaction) => transaction.query({ text: `DROP FUNCTION ${handler} CASCADE` }));
  }
  await forgetDeparture(database, tenantId);
}

export async function forgetDeparture(database: Queryable, tenantId: string): Promise<void> {
  if (!(await hasFence(database))) return;
  const text = [DEPARTURES, CHANGES].map((table) => `DELETE FROM ${table} WHERE ${isTenant(tenantId)}`).join('; ');
  await database.query({ text });
}

async function hasFence(database: Queryable): Promise<boolean> {
  // Read from the catalogue, because a lookup by name may be answered from a cache that predates a wait for a lock.
  const [schema, table] = DEPARTURES.split('.');
  const text = `SELECT FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace WHERE nspname = $1 AND relname = $2`;
  return (await database.query({ text, values: [schema, table] })).length > 0;
}

async function hasTrigger(database: Queryable, relation: string): Promise<boolean> {
  const text = `SELECT FROM pg_trigger WHERE tgrelid = $1::regclass AND tgname = '${TRIGGER}'`;
  return (await database.query({ text, values: [relation] })).length > 0;
}
