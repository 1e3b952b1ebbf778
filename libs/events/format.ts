import { Problem } from '#problem';
import { quoteName, type Database, type Queryable } from '#sql';
import { EVENTS_SCHEMA } from '#system-tables';

export const FORMAT_TABLE = `${EVENTS_SCHEMA}.format`;

/** An upgrade gives way to the writes that it would hold up, and is tried again later. */
const LOCK_TIMEOUT = '2s';

/**
 * The statements that take the shared schema from the format before to this one. They run in one transaction while
 * requests go on, so they must be quick, and must leave the tables fit for a runtime of the release before. `role` is
 * the runtimes' login, quoted, to which a new table is closed.
 */
export type OutboxFormat = (role: string) => readonly string[];

/** Makes a database's shared schema or brings it up to date. `formats` are all that this release knows, from the first. */
export async function prepareOutbox(
  database: Database,
  login: string,
  formats: readonly OutboxFormat[],
): Promise<void> {
  if ((await readFormat(database)) === formats.length) return;
  await database.transaction(async (transaction) => {
    await transaction.query({ text: `SELECT pg_advisory_xact_lock(hashtext('${EVENTS_SCHEMA}'))` });
    const found = await readFormat(transaction);
    refuseNewer(found, formats.length);
    const statements = [
      `SET LOCAL lock_timeout = '${LOCK_TIMEOUT}'`,
      ...formats.slice(found).flatMap((format) => format(quoteName(login))),
      `CREATE TABLE IF NOT EXISTS ${FORMAT_TABLE} (format integer NOT NULL)`,
      `DELETE FROM ${FORMAT_TABLE}`,
      `INSERT INTO ${FORMAT_TABLE} VALUES (${formats.length})`,
    ];
    await transaction.query({ text: statements.join(';\n') });
  });
}

export function refuseNewer(found: number, known: number): void {
  if (found <= known) return;
  const detail = `A newer Terrace upgraded ${EVENTS_SCHEMA} to format ${found}, and this one knows format ${known}.`;
  throw new Problem('unavailable', `${detail} Upgrade this process.`);
}

/** 0 when the database has no shared schema. Format 1 did not record itself. */
export async function readFormat(database: Queryable): Promise<number> {
  const [schema] = await database.query<{ isRecorded: boolean }>({
    text: `SELECT EXISTS (SELECT FROM pg_class WHERE relnamespace = namespace.oid AND relname = 'format') AS "isRecorded"
             FROM pg_namespace namespace WHERE nspname = '${EVENTS_SCHEMA}'`,
  });
  if (!schema?.isRecorded) return schema ? 1 : 0;
  const [row] = await database.query<{ format: number }>({ text: `SELECT format FROM ${FORMAT_TABLE}` });
  if (!row) throw new Error(`${FORMAT_TABLE} has no row`);
  return row.format;
}
