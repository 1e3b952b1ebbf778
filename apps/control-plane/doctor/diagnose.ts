import { setTimeout as delay } from 'node:timers/promises';
import { ConfigError, loadConfig, type Config, type Environment } from '#config';
import { Host } from '#host';
import { randomToken } from '#secrets';
import { failure, reasonOf, warning, type Finding, type Verdict } from './finding.ts';
import { checkClusters, checkConnections, checkDatabase } from './postgres-checks.ts';
import { checkBackups, checkRegistry, checkRotation, checkTenants, checkWorkers } from './registry-checks.ts';
import { checkMail, checkRedis, checkServers, checkStorage, checkTraces } from './service-checks.ts';
import { checkNames, checkOutbound, checkProxies, checkSecrets, checkSignup, checkUrls } from './settings-checks.ts';

const CHECK_TIMEOUT_MS = 45_000;
/** Telling a pooler from a server takes two sessions at once, which a small budget does not allow. */
const OWN_CONNECTIONS = 10;
/** Lets the rest be judged when there is no database. It is never connected to. */
const NO_DATABASE = 'postgres://';

export interface Examination {
  /** The environment, as the servers are given it. */
  readonly given: Environment;
  /** What `terrace up` has supplied in its data folder, for the variables that are not set. */
  readonly supplied?: Environment;
  /** The most that will run at once. */
  readonly processes?: number;
}

type Checks = Readonly<Record<string, () => Verdict[] | Promise<Verdict[]>>>;

/** It changes nothing, apart from one object that it puts into a bucket and deletes. */
export async function diagnose({ given, supplied, processes = 1 }: Examination): Promise<Finding[]> {
  const standIns = { DATABASE_URL: NO_DATABASE, TERRACE_SECRET: randomToken(), TERRACE_OPERATOR_TOKEN: randomToken() };
  const set = Object.fromEntries(Object.entries(given).filter(([, value]) => value));
  let config: Config;
  try {
    config = loadConfig({ ...standIns, ...supplied, ...set });
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    return error.faults.map((fault) => ({ check: 'settings', ...failure(`${fault}.`, 'See docs/configuration.md.') }));
  }

  const host = new Host({ ...config, maxConnections: OWN_CONNECTIONS, logLevel: 'silent' });
  const findings = await examine(host, config, set, processes);
  await host.close();
  return findings;
}

/** `config` is the servers' own, where that of `host` may have another budget. */
export async function examine(host: Host, config: Config, set: Environment, processes = 1): Promise<Finding[]> {
  const findings = await Promise.all([
    run({
      settings: () => checkNames(set),
      secrets: () => checkSecrets(config, set),
      urls: () => checkUrls(config),
      proxies: () => checkProxies(config),
      outbound: () => checkOutbound(config),
      signup: () => checkSignup(config),
    }),
    examineDatabase(host, config, processes),
    run({
      redis: () => checkRedis(config),
      storage: () => checkStorage(host),
      mail: () => checkMail(config),
      traces: () => checkTraces(config),
      servers: () => checkServers(config),
    }),
  ]);
  return findings.flat();
}

/** Each stage needs the one before, so a fault is reported once and not again by all that it breaks. */
async function examineDatabase(host: Host, config: Config, processes: number): Promise<Finding[]> {
  if (config.databaseUrl === NO_DATABASE) {
    const detail = 'DATABASE_URL is not set, and the embedded PostgreSQL is not running.';
    return [{ check: 'database', ...warning(detail, 'Set DATABASE_URL, or start `terrace up`, and ask again.') }];
  }
  const server = await run({ database: () => checkDatabase(host) });
  if (server.some(({ status }) => status === 'failure')) return server;
  const [connections, registry] = await Promise.all([
    run({ connections: () => checkConnections(host.registry, config, processes) }),
    run({ registry: () => checkRegistry(host) }),
  ]);
  if (registry.some(({ status }) => status !== 'ok')) return [...server, ...connections, ...registry];
  const contents = await run({
    rotation: () => checkRotation(host),
    clusters: () => checkClusters(host),
    tenants: () => checkTenants(host),
    workers: () => checkWorkers(host),
    backups: () => checkBackups(host),
  });
  return [...server, ...connections, ...registry, ...contents];
}

async function run(checks: Checks): Promise<Finding[]> {
  const unfinished = (reason: string): Verdict[] => [
    failure(`The check did not finish: ${reason}.`, 'Settle that, and ask again.'),
  ];
  const findings = Object.entries(checks).map(async ([check, examine]) => {
    const verdicts = await Promise.race([
      Promise.resolve()
        .then(examine)
        .catch((error: unknown) => unfinished(reasonOf(error))),
      delay(CHECK_TIMEOUT_MS, unfinished('there was no answer'), { ref: false }),
    ]);
    return verdicts.map((verdict) => ({ check, ...verdict }));
  });
  return (await Promise.all(findings)).flat();
}
