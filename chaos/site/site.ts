import { randomToken } from '#secrets';
import { createDatabase, succeeded, temporaryFolder, Terrace } from '../../test/support/index.ts';
import type { Timeline } from '../timeline.ts';
import { Balancer, TRUST_MS } from './balancer.ts';
import { Link } from './link.ts';
import { Postgres } from './postgres.ts';
import { Redis } from './redis.ts';
import { Service } from './service.ts';

/** An installation in its parts, each a real process, with every connection between them passing through the run. */
export interface Site {
  /** Through the balancers. */
  readonly terrace: Terrace;
  readonly control: Service;
  readonly worker: Service;
  readonly runtimes: readonly Service[];
  readonly services: readonly Service[];
  readonly balancers: readonly Balancer[];
  /** The first holds the registry. */
  readonly clusters: readonly Postgres[];
  readonly redis: Redis;
  readonly inRegistry: <Row>(text: string, values?: readonly unknown[]) => Promise<Row[]>;
}

export async function openSite(timeline: Timeline, signal: AbortSignal): Promise<Site> {
  const home = new Postgres('default', await Link.open(), signal);
  const east = new Postgres('east', await Link.open(), signal);
  const redis = new Redis(await Link.open(), signal);
  await Promise.all([home.start(), east.start(), redis.start()]);

  const [front, back] = [await Balancer.open(), await Balancer.open()];
  const env = {
    DATABASE_URL: await createDatabase(home.url),
    REDIS_URL: redis.url,
    TERRACE_SECRET: randomToken(),
    TERRACE_OPERATOR_TOKEN: randomToken(),
    TERRACE_DATA_DIR: temporaryFolder(),
    TERRACE_CONTROL_PORT: '0',
    TERRACE_RUNTIME_PORT: '0',
    TERRACE_CONTROL_URL: back.url,
    TERRACE_RUNTIME_URL: front.url,
    TERRACE_ALLOW_PRIVATE_TARGETS: 'true',
    TERRACE_LOG_LEVEL: 'warn',
  };
  const service = (name: string, command: string, balancer?: Balancer): Service => {
    const delay = { TERRACE_SHUTDOWN_DELAY_MS: String(balancer ? TRUST_MS * 1.5 : 0) };
    return new Service({ name, command, env: { ...env, ...delay }, balancer, timeline, signal });
  };
  const control = service('the control plane', 'control-plane --no-workers', back);
  const worker = service('the worker', 'worker');
  const runtimes = [service('runtime 1', 'runtime', front), service('runtime 2', 'runtime', front)];
  const services = [control, worker, ...runtimes];
  await Promise.all(services.map((each) => each.start(1)));

  const terrace = new Terrace({
    controlUrl: back.url,
    runtimeUrl: front.url,
    operatorToken: env.TERRACE_OPERATOR_TOKEN,
    databaseUrl: env.DATABASE_URL,
    dataDir: env.TERRACE_DATA_DIR,
  });
  await succeeded(terrace.operator.post('/clusters', { name: east.name, url: await createDatabase(east.url) }));
  const registry = new URL(env.DATABASE_URL).pathname.slice(1);
  return {
    terrace,
    control,
    worker,
    runtimes,
    services,
    balancers: [front, back],
    clusters: [home, east],
    redis,
    inRegistry: (text, values) => home.query(registry, text, values),
  };
}
