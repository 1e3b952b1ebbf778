import { quoteName, quoteText, type Database, type Queryable } from '#sql';
import { SYSTEM_FORMAT } from '#system-tables';

// Terrace's own tables take as long to make as a small schema's, and are the same for all. So a shared database keeps
// one empty set, which the next tenant takes by renaming it. The database alone knows of it, and a rename is atomic, so
// no crash or restore can give one spare to two tenants.

const PREFIX = 'terrace_spare_';
const SPARE = `${PREFIX}${SYSTEM_FORMAT}`;

/** The spares of every release, held until the transaction ends. Undefined while another transaction holds them. */
async function holdSpares(transaction: Queryable): Promise<string[] | undefined> {
  // The second statement's snapshot is taken after the lock.
  const [held] = await transaction.query<{ names: string[] }>({
    text: `SELECT set_config('terrace.spares', pg_try_advisory_xact_lock(hashtext('terrace.spares'))::text, true);
           SELECT ARRAY(SELECT nspname::text FROM pg_namespace
                         WHERE nspname BETWEEN ${quoteText(`${PREFIX}0`)} AND ${quoteText(`${PREFIX}:`)}) AS names
            WHERE current_setting('terrace.spares')::boolean`,
  });
  return held?.names;
}

/** What makes the spare into `namespace` in this transaction, if there is one to be had without waiting. */
export async function takeSpareSql(transaction: Queryable, namespace: string): Promise<string[] | undefined> {
  const spares = await holdSpares(transaction);
  return spares?.includes(SPARE) ? [`ALTER SCHEMA ${SPARE} RENAME TO ${quoteName(namespace)}`] : undefined;
}

/** Makes the spare if it is missing, and drops any that another release made. */
export function replaceSpare(database: Database, blankSql: (namespace: string) => string[]): Promise<void> {
  return database.transaction(async (transaction) => {
    const spares = await holdSpares(transaction);
    if (!spares || spares.includes(SPARE)) return;
    const drops = spares.map((name) => `DROP SCHEMA ${quoteName(name)} CASCADE`);
    await transaction.query({ text: [...drops, ...blankSql(SPARE)].join(';\n') });
  });
}
