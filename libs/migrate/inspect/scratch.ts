import { randomBytes } from 'node:crypto';
import { quoteName, type Database, type Queryable } from '#sql';
import { SYSTEM_PREFIX } from '#system-tables';

/** Lends `work` an empty namespace. It is never committed, so no crash can leave it behind. */
export function inScratch<Result>(
  database: Database,
  work: (transaction: Queryable, namespace: string) => Promise<Result>,
): Promise<Result> {
  const namespace = `${SYSTEM_PREFIX}scratch_${randomBytes(8).toString('hex')}`;
  return database.transaction(async (transaction) => {
    await transaction.query({
      text: `SAVEPOINT scratch; SET LOCAL timezone = 'UTC'; CREATE SCHEMA ${quoteName(namespace)}`,
    });
    const result = await work(transaction, namespace);
    await transaction.query({ text: 'ROLLBACK TO scratch' });
    return result;
  });
}
