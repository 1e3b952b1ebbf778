import type { Queryable } from './database.ts';

/** Waits until no other transaction in the database holds the name, and holds it until this one ends. */
export async function lockName(transaction: Queryable, name: string): Promise<void> {
  await transaction.query({ text: 'SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', values: [name] });
}
