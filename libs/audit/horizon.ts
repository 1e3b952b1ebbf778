import { setTimeout as delay } from 'node:timers/promises';
import { qualify, type Store } from '#sql';
import { AUDIT_TABLE } from '#system-tables';

const WRITER_PAUSES_MS = [2, 10, 40, 150];

export interface Horizon {
  /** No entry with this id or a lower one can still appear. */
  readonly settledId: string;
  /** No committed entry lies beyond it. */
  readonly isNewest: boolean;
}

/**
 * Transactions commit out of id order, so a missing id may have been rolled back or may yet appear. Whoever could still
 * commit it has held a write lock on the table since before it drew that id, and so since before the higher ids that we
 * can see. Once the holders of that moment have gone, every gap below the newest id is a gap for good.
 */
export async function findHorizon(store: Store, afterId: string): Promise<Horizon> {
  const table = qualify(store.namespace, AUDIT_TABLE);
  const [range] = await store.database.query<{ newest: string; unbroken: string }>({
    text: `SELECT coalesce(max(id), $1) AS newest, coalesce(max(id) FILTER (WHERE id - $1 = rank), $1) AS unbroken
             FROM (SELECT id, row_number() OVER (ORDER BY id) AS rank FROM ${table} WHERE id > $1) unsealed`,
    values: [afterId],
  });
  const { newest = afterId, unbroken = afterId } = range ?? {};
  const isNewest = newest === unbroken || (await writersFinish(store, table));
  return { settledId: isNewest ? newest : unbroken, isNewest };
}

async function writersFinish({ database }: Store, table: string): Promise<boolean> {
  const writers = async (): Promise<string[]> => {
    const locks = await database.query<{ writer: string }>({
      text: `SELECT virtualtransaction AS writer FROM pg_locks
              WHERE relation = $1::regclass AND mode = 'RowExclusiveLock'
                AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`,
      values: [table],
    });
    return locks.map(({ writer }) => writer);
  };
  let waitingFor = await writers();
  for (const pauseMs of WRITER_PAUSES_MS) {
    if (waitingFor.length === 0) break;
    await delay(pauseMs);
    const present = await writers();
    waitingFor = waitingFor.filter((writer) => present.includes(writer));
  }
  return waitingFor.length === 0;
}
