import type { Queryable } from './database.ts';

/** Waits until no other transaction in the database holds the name, and holds it until this one ends. */
export async function lockName(transaction: Queryable, name: string): Promise<void> {
  await transaction.query({ text: `SELECT ${lockNameSql('$1')}`, values: [name] });
}

/** `name` is SQL. */
export function lockNameSql(name: string): string {
  return `pg_advisory_xact_lock(hashtextextended(${name}, 0))`;
}
