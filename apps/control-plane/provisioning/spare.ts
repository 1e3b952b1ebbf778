import { hash } from 'node:crypto';
import { quoteName, quoteText, WITHOUT_FLUSH, type Queryable } from '#sql';
import { blankSql } from './blank.ts';

// Terrace's own tables take as long to make as a small schema's, and are the same for all. So a shared database keeps
// one empty set, which the next tenant takes by renaming it. The database alone knows of it, and a rename is atomic, so
// no crash or restore can give one spare to two tenants.

const PREFIX = 'terrace_spare_';
/** Nobody waits for it. Look for a spare in a later statement, whose snapshot is taken after the lock. */
const HOLD = `pg_try_advisory_xact_lock(hashtext('terrace.spare'))`;

/** A release that would make it any other way knows it by another name, and so never takes it. */
function spareName(login: string): string {
  return PREFIX + hash('sha256', blankSql(PREFIX, login).join()).slice(0, 12);
}

export function existsSql(namespace: string): string {
  return `EXISTS (SELECT FROM pg_namespace WHERE nspname = ${quoteText(namespace)})`;
}

/** PL/pgSQL that makes the spare into `namespace`, if there is one to be had. */
export function takeSpareSql(namespace: string, login: string): string {
  const spare = spareName(login);
  return `IF ${HOLD} THEN
            IF ${existsSql(spare)} THEN ALTER SCHEMA ${spare} RENAME TO ${quoteName(namespace)}; END IF;
          END IF`;
}

/** If the spare is missing, makes it in place of any that another release left. */
export async function replaceSpare(database: Queryable, login: string): Promise<void> {
  const spare = spareName(login);
  const block = `
    DECLARE
      outdated name;
    BEGIN
      IF NOT ${HOLD} THEN RETURN; END IF;
      IF ${existsSql(spare)} THEN RETURN; END IF;
      PERFORM ${WITHOUT_FLUSH};
      FOR outdated IN SELECT nspname FROM pg_namespace WHERE nspname ~ '^${PREFIX}' LOOP
        EXECUTE format('DROP SCHEMA %I CASCADE', outdated);
      END LOOP;
      ${blankSql(spare, login).join(';\n')};
    END`;
  await database.query({ text: `DO ${quoteText(block)}` });
}
