import { isDatabaseError } from '#postgres';
import { lockNameSql, quoteName, quoteText, type Database, type Queryable } from '#sql';
import { scramVerifier } from './scram.ts';

// Logins and databases belong to a whole server. Each function here needs only CREATEROLE and CREATEDB, and can be
// run again, or twice at once, with the same outcome.

const DUPLICATE_DATABASE = '42P04';
const UNIQUE_VIOLATION = '23505';
/** No permission to end a backend, and a database that is in use. */
const OCCUPIED = new Set(['42501', '55006']);
const DROP_ATTEMPTS = 5;

/** PostgreSQL fails one of two sessions that change the same catalogue row, where it would make others wait. */
export function inTurn(database: Database, name: string, work: (turn: Queryable) => Promise<unknown>): Promise<void> {
  return database.transaction(async (turn) => {
    await turn.query({ text: `SELECT ${turnSql(name)}` });
    await work(turn);
  });
}

export function turnSql(name: string): string {
  return lockNameSql(quoteText(`terrace:${name}`));
}

async function loginExists(server: Queryable, login: string): Promise<boolean> {
  return (await server.query({ text: 'SELECT FROM pg_roles WHERE rolname = $1', values: [login] })).length > 0;
}

/** Connections are how a server is shared among tenants, so each statement gets one core and no parallel workers. */
export function createLogin(server: Database, login: string, password: string, timeoutMs: number): Promise<void> {
  const role = quoteName(login);
  return inTurn(server, login, async (turn) => {
    if (await loginExists(turn, login)) return;
    await turn.query({
      text: `CREATE ROLE ${role} LOGIN PASSWORD ${quoteText(scramVerifier(password))};
             ALTER ROLE ${role} SET statement_timeout = ${timeoutMs};
             ALTER ROLE ${role} SET timezone = 'UTC';
             ALTER ROLE ${role} SET jit = off;
             ALTER ROLE ${role} SET max_parallel_workers_per_gather = 0`,
    });
  });
}

/** Brings logins that were made under another `TERRACE_STATEMENT_TIMEOUT_MS` into line. */
export function retimeLogins(server: Database, prefix: string, timeoutMs: number): Promise<void> {
  return inTurn(server, 'logins', async (turn) => {
    const stale = await turn.query<{ login: string }>({
      text: `SELECT rolname AS login FROM pg_roles WHERE starts_with(rolname, $1) AND NOT $2 = ANY (rolconfig)`,
      values: [prefix, `statement_timeout=${timeoutMs}`],
    });
    for (const { login } of stale) {
      await turn.query({ text: `ALTER ROLE ${quoteName(login)} SET statement_timeout = ${timeoutMs}` });
    }
  });
}

/** A new database is open to every login, so it takes no connections until `openDatabase` has changed that. */
export async function createDatabase(server: Database, name: string): Promise<void> {
  try {
    await server.query({
      text: `CREATE DATABASE ${quoteName(name)} TEMPLATE template0 ENCODING 'UTF8' ALLOW_CONNECTIONS false`,
    });
  } catch (error) {
    const exists = isDatabaseError(error) && (error.code === DUPLICATE_DATABASE || error.code === UNIQUE_VIOLATION);
    if (!exists) throw error;
  }
}

export function openDatabase(server: Database, name: string, login: string): Promise<void> {
  const database = quoteName(name);
  return inTurn(server, name, (turn) =>
    turn.query({
      text: `REVOKE ALL ON DATABASE ${database} FROM PUBLIC;
             GRANT CONNECT ON DATABASE ${database} TO ${quoteName(login)};
             ALTER DATABASE ${database} ALLOW_CONNECTIONS true`,
    }),
  );
}

/** Keeps tenants' logins out of the registry's database. Only its owner can, so this says whether it is closed. */
export async function closeRegistry(registry: Database): Promise<boolean> {
  let closed = true;
  await inTurn(registry, 'registry', async (turn) => {
    const [open] = await turn.query<{ name: string; owned: boolean }>({
      text: `SELECT datname AS name, pg_has_role(datdba, 'USAGE') AS owned FROM pg_database
              WHERE datname = current_database() AND has_database_privilege('public', oid, 'CONNECT')`,
    });
    if (open?.owned) await turn.query({ text: `REVOKE CONNECT ON DATABASE ${quoteName(open.name)} FROM PUBLIC` });
    else closed = !open;
  });
  return closed;
}

/** Ending a login's sessions takes membership of it, which even its creator does not have until it asks. */
export function lockOut(server: Database, login: string): Promise<void> {
  return inTurn(server, login, async (turn) => {
    if (!(await loginExists(turn, login))) return;
    await turn.query({ text: `ALTER ROLE ${quoteName(login)} NOLOGIN; GRANT ${quoteName(login)} TO CURRENT_USER` });
  });
}

/**
 * Only a superuser can force out autovacuum, or a backend that has yet to log in. An unforced drop stops the first and
 * waits for the second, and is in turn kept out by sessions, so the two ways alternate.
 */
export async function dropDatabase(server: Database, name: string): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      await server.query({ text: `DROP DATABASE IF EXISTS ${quoteName(name)} ${attempt % 2 ? 'WITH (FORCE)' : ''}` });
      return;
    } catch (error) {
      if (attempt === DROP_ATTEMPTS || !isDatabaseError(error) || !OCCUPIED.has(error.code ?? '')) throw error;
    }
  }
}

export function dropLogin(server: Database, login: string): Promise<void> {
  return inTurn(server, login, (turn) => turn.query({ text: `DROP ROLE IF EXISTS ${quoteName(login)}` }));
}
