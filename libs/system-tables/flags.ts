import { quoteText, type Queryable } from '#sql';

// A deploy and a runtime never call each other, so they signal through advisory locks. A flag is raised by a session, and
// falls with it: a deploy that dies leaves none behind.

/** How the `application_name` of an import's or an export's transaction starts. */
export const TRANSFER_NAME = 'terrace transfer ';

export const FLAGS = {
  /** Somebody is changing the tenant's structure. */
  turn: (namespace: string): string => `terrace deploy ${namespace}`,
  /** A deploy waits for imports and exports to end, and no other may begin. */
  waiting: (namespace: string): string => `terrace waiting ${namespace}`,
  /** It has waited long enough for the one with this name. */
  leave: (transfer: string): string => `${transfer} must leave`,
};

export function flagKeySql(flag: string): string {
  return `hashtextextended(${quoteText(flag)}, 0)`;
}

/** Ask outside a transaction, which would keep the flag from being raised until it ended. */
export async function isRaised(database: Queryable, flag: string): Promise<boolean> {
  const text = `SELECT WHERE NOT pg_try_advisory_xact_lock_shared(${flagKeySql(flag)})`;
  return (await database.query({ text })).length > 0;
}
