import { qualify, quoteName, type Queryable } from '#sql';
import { CREDENTIALS_TABLE, SESSIONS_TABLE } from '#system-tables';
import { listOf, readColumns } from './tables.ts';

/** What lets its bearer in. A link to an identity provider does not, and goes back with the user's password. */
const BEARERS = [
  { name: SESSIONS_TABLE, key: ['user_id', 'id'], rows: 'true' },
  { name: CREDENTIALS_TABLE, key: ['hash', 'user_id'], rows: `loaded.kind NOT IN ('provider', 'unlinked')` },
] as const;

/**
 * Of the sessions, API keys and mailed links that were loaded into `namespace`, keeps those that the locked tables of
 * `former` still have, and as they have them: a refresh token that was spent since the copy stays spent.
 */
export async function keepEnded(transaction: Queryable, namespace: string, former: string | undefined): Promise<void> {
  const own = await readColumns(transaction, namespace);
  const earlier = former === undefined ? undefined : await readColumns(transaction, former);
  for (const { name, key, rows } of BEARERS) {
    const loaded = `${qualify(namespace, name)} AS loaded`;
    const columns = (earlier?.get(name) ?? [])
      .map((column) => column.name)
      .filter((column) => own.get(name)?.some((each) => each.name === column));
    // A restore is also how a tenant with damaged tables is mended.
    if (former === undefined || !key.every((column) => columns.includes(column))) {
      await transaction.query({ text: `DELETE FROM ${loaded} WHERE ${rows}` });
      continue;
    }
    const present = `${qualify(former, name)} AS present`;
    const isSame = key.map((column) => `present.${column} = loaded.${column}`).join(' AND ');
    const [before, after] = ['loaded', 'present'].map((side) =>
      columns.map((column) => `${side}.${quoteName(column)}`).join(', '),
    );
    await transaction.query({
      text: `DELETE FROM ${loaded} WHERE ${rows} AND NOT EXISTS (SELECT FROM ${present} WHERE ${isSame});
             UPDATE ${loaded} SET (${listOf(columns)}) = ROW(${after}) FROM ${present}
              WHERE ${rows} AND ${isSame} AND ROW(${before}) IS DISTINCT FROM ROW(${after})`,
    });
  }
}
