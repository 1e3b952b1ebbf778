import { Connections, withDatabase } from '#postgres';
import { randomToken } from '#secrets';
import { quoteName, quoteText, type Store } from '#sql';
import { createSystemTables } from '#system-tables';
import { afterFile } from './cleanup.ts';
import { uniqueName } from './unique-name.ts';

let connections: Connections | undefined;

/** The test file's own pool. */
export function testConnections(): Connections {
  if (!connections) {
    const opened = (connections = new Connections({ max: 20, maxWaitMs: 60_000 }));
    afterFile(() => {
      connections = undefined;
      return opened.close();
    });
  }
  return connections;
}

/** The PostgreSQL that the whole run shares. */
export function superuserUrl(): string {
  const url = process.env.TERRACE_TEST_POSTGRES;
  if (!url) throw new Error('Only tests under test/database, test/api and test/process have a PostgreSQL.');
  return url;
}

/** A new namespace that holds Terrace's own tables, as a tenant's does before its first deploy. */
export async function scratchStore(): Promise<Store & { url: string }> {
  const url = superuserUrl();
  const namespace = uniqueName('scratch_');
  const database = testConnections().database(url);
  const statements = [`CREATE SCHEMA ${quoteName(namespace)}`, ...createSystemTables(namespace)];
  await database.query({ text: statements.join(';\n') });
  return { database, namespace, url };
}

/** An empty database, owned by a new login that has CREATEDB and CREATEROLE and no more. Fit for `DATABASE_URL`. */
export async function createDatabase(server = superuserUrl()): Promise<string> {
  const name = uniqueName('owner_');
  const password = randomToken();
  const superuser = testConnections().database(server);
  await superuser.query({ text: `CREATE ROLE ${name} LOGIN CREATEDB CREATEROLE PASSWORD ${quoteText(password)}` });
  await superuser.query({ text: `CREATE DATABASE ${name} OWNER ${name}` });
  return withDatabase(server, { database: name, login: name, password });
}
