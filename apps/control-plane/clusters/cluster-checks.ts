import { z } from 'zod';
import { isDatabaseError, withDatabase, type Connections } from '#postgres';
import { invalidFields, Problem } from '#problem';
import type { Queryable } from '#sql';

const OLDEST_VERSION = 15;

export const healthView = z.object({
  reachable: z.boolean(),
  error: z.string().optional(),
  version: z.string().optional(),
  connections: z.int().optional(),
  maxConnections: z.int().optional(),
});

export type Health = z.output<typeof healthView>;

interface Facts {
  readonly version: string;
  readonly connections: number;
  readonly maxConnections: number;
  readonly readOnly: boolean;
  readonly privileged: boolean;
  readonly database: string;
  /** Tells one server from another, even one that was made from its backup. */
  readonly startedAt: string;
}

const FACTS = `
  SELECT split_part(current_setting('server_version'), ' ', 1) AS version,
         (SELECT sum(numbackends) FROM pg_stat_database)::integer AS connections,
         current_setting('max_connections')::integer AS "maxConnections",
         current_setting('transaction_read_only')::boolean AS "readOnly",
         rolsuper OR rolcreatedb AND rolcreaterole AS privileged,
         current_database() AS database, extract(epoch FROM pg_postmaster_start_time())::text AS "startedAt"
    FROM pg_roles WHERE rolname = current_user`;

/** The server's or the network's own words, which only the operator gets to see. */
async function factsOf(server: Queryable): Promise<Facts | string> {
  try {
    const [facts] = await server.query<Facts>({ text: FACTS });
    return facts ?? 'it does not know its own login';
  } catch (error) {
    if (!(error instanceof Problem) && !isDatabaseError(error)) throw error;
    const cause = error.cause instanceof AggregateError ? (error.cause.errors[0] as unknown) : error.cause;
    return cause instanceof Error ? cause.message : error.message;
  }
}

export async function readHealth(server: Queryable): Promise<Health> {
  const facts = await factsOf(server);
  return typeof facts === 'string' ? { reachable: false, error: facts } : { reachable: true, ...facts };
}

export interface Candidate {
  readonly url: string;
  readonly poolerAddress: string | null;
  /** A database that Terrace has made on the cluster, if there is one. The URL must still lead to it. */
  readonly knownDatabase: string | undefined;
}

/** Throws a 422 unless Terrace can keep tenants there. */
export async function checkCluster(connections: Connections, candidate: Candidate): Promise<void> {
  const { url, poolerAddress, knownDatabase } = candidate;
  const server = connections.database(url);
  const facts = await factsOf(server);
  if (typeof facts === 'string') throw refusal('url', 'unreachable', `cannot be connected to: ${facts}`);
  if (Number.parseInt(facts.version, 10) < OLDEST_VERSION) {
    throw refusal(
      'url',
      'too_old',
      `leads to PostgreSQL ${facts.version}, and Terrace needs ${OLDEST_VERSION} or later`,
    );
  }
  if (facts.readOnly) throw refusal('url', 'read_only', 'leads to a server that only reads, such as a standby');
  if (!facts.privileged) throw refusal('url', 'unprivileged', 'names a login that lacks CREATEDB or CREATEROLE');
  if (await sharesBackends(connections, url)) {
    const message = 'leads to a pooler in transaction mode. Give that as poolerUrl, and the server itself as url';
    throw refusal('url', 'pooled', message);
  }
  if (knownDatabase !== undefined && !(await owns(server, knownDatabase))) {
    const message = `does not lead to this cluster's tenants: its login owns no database ${knownDatabase} there`;
    throw refusal('url', 'other_server', message);
  }
  if (poolerAddress !== null) await checkPooler(connections, url, poolerAddress, facts);
}

async function checkPooler(connections: Connections, url: string, address: string, direct: Facts): Promise<void> {
  const { searchParams, username, password } = new URL(url);
  const pooled = withDatabase(address, {
    database: direct.database,
    login: searchParams.get('user') ?? decodeURIComponent(username),
    password: searchParams.get('password') ?? decodeURIComponent(password),
  });
  const facts = await factsOf(connections.database(pooled));
  await connections.release(pooled);
  if (typeof facts === 'string') throw refusal('poolerUrl', 'unreachable', `cannot be connected to: ${facts}`);
  if (facts.startedAt !== direct.startedAt) throw refusal('poolerUrl', 'other_server', 'leads to another server');
}

/** Deploys and moves hold locks for a whole session, which mean nothing if another client can have the same backend. */
function sharesBackends(connections: Connections, url: string): Promise<boolean> {
  const backendOf = async (session: Queryable): Promise<number | undefined> =>
    (await session.query<{ pid: number }>({ text: 'SELECT pg_backend_pid() AS pid' }))[0]?.pid;
  return connections.session(url, (first) =>
    connections.session(url, async (second) => {
      const [before, other, after] = [await backendOf(first), await backendOf(second), await backendOf(first)];
      return before === other || before !== after;
    }),
  );
}

async function owns(server: Queryable, database: string): Promise<boolean> {
  const text = `SELECT FROM pg_database WHERE datname = $1 AND pg_get_userbyid(datdba) = current_user`;
  return (await server.query({ text, values: [database] })).length > 0;
}

function refusal(field: string, code: string, message: string): Problem {
  return invalidFields([{ field, code, message }]);
}
