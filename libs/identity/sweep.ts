import { unitOf, type Realm } from './realm.ts';

const INTERVAL_MS = 10 * 60_000;
const BATCH_ROWS = 5000;

const sweptAt = new WeakMap<Realm, number>();

/**
 * Sweeping follows use: whatever adds rows that expire calls this. Idle realms add none, so nothing has to visit ten
 * thousand of them. Every reader checks expiry itself, so a late sweep costs only space.
 */
export function sweepSoon(realm: Realm): void {
  if (Date.now() - (sweptAt.get(realm) ?? 0) < INTERVAL_MS) return;
  sweptAt.set(realm, Date.now());
  realm.services.defer(() => sweep(realm));
}

async function sweep(realm: Realm): Promise<void> {
  const { database, tables } = unitOf(realm);
  for (const table of [tables.sessions, tables.credentials, tables.attempts]) {
    let swept: unknown[];
    do {
      swept = await database.query({
        text: `DELETE FROM ${table}
                WHERE ctid = ANY (ARRAY(SELECT ctid FROM ${table} WHERE expires_at <= now()
                                         LIMIT ${BATCH_ROWS} FOR UPDATE SKIP LOCKED))
               RETURNING 1`,
      });
    } while (swept.length === BATCH_ROWS);
  }
}
