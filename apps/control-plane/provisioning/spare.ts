import { quoteName, quoteText, WITHOUT_FLUSH, type Queryable } from '#sql';
import { SYSTEM_FORMAT } from '#system-tables';

// Terrace's own tables take as long to make as a small schema's, and are the same for all. So a shared database keeps
// one empty set, which the next tenant takes by renaming it. The database alone knows of it, and a rename is atomic, so
// no crash or restore can give one spare to two tenants.

const PREFIX = 'terrace_spare_';
const SPARE = `${PREFIX}${SYSTEM_FORMAT}`;
/** Nobody waits for it. Look for a spare in a later statement, whose snapshot is taken after the lock. */
const HOLD = `pg_try_advisory_xact_lock(hashtext('terrace.spare'))`;

export function existsSql(namespace: string): string {
  return `EXISTS (SELECT FROM pg_namespace WHERE nspname = ${quoteText(namespace)})`;
}

/** PL/pgSQL that makes the spare into `namespace`, if there is one to be had. */
export function takeSpareSql(namespace: string): string {
  return `IF ${HOLD} THEN
            IF ${existsSql(SPARE)} THEN ALTER SCHEMA ${SPARE} RENAME TO ${quoteName(namespace)}; END IF;
          END IF`;
}

/** Makes the spare if it is missing, and drops any that another release made. */
export async function replaceSpare(database: Queryable, blankSql: (namespace: string) => string[]): Promise<void> {
  const block = `
    DECLARE
      outdated name;
    BEGIN
      IF NOT ${HOLD} THEN RETURN; END IF;
      IF ${existsSql(SPARE)} THEN RETURN; END IF;
      PERFORM ${WITHOUT_FLUSH};
      FOR outdated IN SELECT nspname FROM pg_namespace WHERE nspname ~ '^${PREFIX}' LOOP
        EXECUTE format('DROP SCHEMA %I CASCADE', outdated);
      END LOOP;
      ${blankSql(SPARE).join(';\n')};
    END`;
  await database.query({ text: `DO ${quoteText(block)}` });
}
