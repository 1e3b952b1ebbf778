import { connectionsOutsideBudget, type Config } from '#config';
import type { Host } from '#host';
import { Problem } from '#problem';
import type { ClusterAccess } from '#registry';
import type { Queryable } from '#sql';
import { checkCluster } from '../clusters/cluster-checks.ts';
import { ownerUrl } from '../clusters/cluster-url.ts';
import { failure, faultsOr, ok, warning, type Verdict } from './finding.ts';

/** Tokens, leases and schedules compare the two clocks. */
const MAX_SKEW_SECONDS = 5;

const ADVICE: Readonly<Record<string, string>> = {
  unreachable: 'Check the host, port, database, login and password, and that the server takes connections from here.',
  too_old: 'Upgrade PostgreSQL.',
  read_only: 'Name the primary.',
  unprivileged: 'Run ALTER ROLE ... CREATEDB CREATEROLE for it.',
};

interface Facts {
  readonly version: string;
  readonly encoding: string;
  readonly isDurable: boolean;
  readonly isVacuumed: boolean;
  readonly isExposed: boolean;
  readonly connections: number;
  readonly seconds: number;
}

const FACTS = `
  SELECT split_part(current_setting('server_version'), ' ', 1) AS version,
         current_setting('server_encoding') AS encoding,
         current_setting('fsync')::boolean AND current_setting('synchronous_commit') <> 'off' AS "isDurable",
         current_setting('autovacuum')::boolean AS "isVacuumed",
         coalesce(NOT (inet_server_addr() <<= '127.0.0.0/8' OR inet_server_addr() = '::1'), false)
           AND NOT EXISTS (SELECT FROM pg_stat_ssl WHERE pid = pg_backend_pid() AND ssl) AS "isExposed",
         current_setting('max_connections')::integer - current_setting('superuser_reserved_connections')::integer
           AS connections,
         extract(epoch FROM clock_timestamp())::float8 AS seconds`;

async function factsOf(server: Queryable): Promise<Facts> {
  const [facts] = await server.query<Facts>({ text: FACTS });
  if (!facts) throw new Error('The server did not describe itself');
  return facts;
}

/** Holds a server to what registering a cluster does, and then to what production needs. `name` begins a sentence. */
async function checkServer(
  { connections }: Host,
  name: string,
  url: string,
  poolerAddress: string | null,
): Promise<Verdict[]> {
  try {
    await checkCluster(connections, { url, poolerAddress, knownDatabase: undefined });
  } catch (error) {
    const fault = error instanceof Problem ? error.errors?.[0] : undefined;
    if (!fault) throw error;
    if (fault.code === 'pooled') {
      const advice = 'That suits a runtime alone. The control plane and workers need the server itself.';
      return [warning(`${name} leads to a pooler in transaction mode.`, advice)];
    }
    const subject = fault.field === 'poolerUrl' ? `${name}'s pooler` : name;
    return [failure(`${subject} ${fault.message}.`, ADVICE[fault.code ?? ''] ?? 'Correct the URL.')];
  }

  const sent = Date.now() / 1000;
  const { version, encoding, isDurable, isVacuumed, isExposed, seconds } = await factsOf(connections.database(url));
  const skew = Math.max(sent - seconds, seconds - Date.now() / 1000);
  return faultsOr(
    `${name} leads to PostgreSQL ${version}.`,
    encoding !== 'UTF8' && failure(`${name} has the encoding ${encoding}.`, "Use a database with ENCODING 'UTF8'."),
    !isDurable && warning(`${name} can lose commits in a crash.`, 'Turn fsync and synchronous_commit on.'),
    !isVacuumed && warning(`${name} is not vacuumed, so its queues will slow down.`, 'Turn autovacuum on.'),
    isExposed && warning(`${name} is reached over a network without TLS.`, 'Add sslmode=verify-full to its URL.'),
    skew > MAX_SKEW_SECONDS &&
      warning(`${name} has a clock ${Math.round(skew)} seconds from this one.`, 'Run NTP on both machines.'),
  );
}

export function checkDatabase(host: Host): Promise<Verdict[]> {
  return checkServer(host, 'DATABASE_URL', host.config.databaseUrl, null);
}

export async function checkConnections(server: Queryable, config: Config, processes: number): Promise<Verdict[]> {
  const { connections } = await factsOf(server);
  const outside = connectionsOutsideBudget(config);
  const each = config.maxConnections + outside;
  const sum = `A process holds up to ${each} (a budget of ${config.maxConnections}, and ${outside} outside it)`;
  const detail = `${sum}, so PostgreSQL's ${connections} are enough for ${Math.floor(connections / each)}`;
  if (processes * each <= connections) return [ok(`${detail}.`)];
  const advice = `Raise max_connections by ${processes * each - connections}, or lower TERRACE_MAX_CONNECTIONS.`;
  return [warning(`${detail} and not for ${processes}.`, advice)];
}

export async function checkClusters(host: Host): Promise<Verdict[]> {
  const clusters = await host.registry.query<ClusterAccess & { hasRoom: boolean }>({
    text: `SELECT id, name, address, login, password, pooler_address AS "poolerAddress",
                  status = 'open' AND coalesce(
                    capacity > (SELECT count(*) FROM terrace.tenants WHERE cluster_id = cluster.id), true) AS "hasRoom"
             FROM terrace.clusters cluster ORDER BY name`,
  });
  const verdicts = await Promise.all(
    clusters.map(async (cluster) => {
      const url = ownerUrl(host.vault, cluster);
      return url === undefined ? [] : checkServer(host, `The cluster ${cluster.name}`, url, cluster.poolerAddress);
    }),
  );
  const open = clusters.filter(({ hasRoom }) => hasRoom).length;
  return [
    ...verdicts.flat(),
    ...faultsOr(
      `Open, with room for new tenants: ${open} of ${clusters.length}.`,
      open === 0 && warning('No open cluster has room for a new tenant.', 'Add a cluster, or raise a capacity.'),
    ),
  ];
}
