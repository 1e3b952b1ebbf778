import { readFileSync } from 'node:fs';
import { connectionsOutsideBudget } from '#config';
import { randomToken } from '#secrets';
import { helmProgram, render, setting, variablesOf } from '../../deployment/chart.fixture.ts';
import { ALERTS, DASHBOARD_QUERIES, namesIn } from '../../deployment/queries.fixture.ts';
import {
  Client,
  createDatabase,
  eventually,
  findProgram,
  reservePort,
  runCli,
  startRedis,
} from '../../support/index.ts';
import { startTerrace, succeeded, temporaryFolder, testConnections } from '../../support/index.ts';

const redisServer = findProgram('redis-server');
const PARTS = {
  'control-plane': 'TERRACE_CONTROL_PORT',
  runtime: 'TERRACE_RUNTIME_PORT',
  worker: 'TERRACE_WORKER_PORT',
};
/** Prometheus adds these itself. */
const TARGET_LABELS = ['job', 'instance', 'namespace'];

(helmProgram && redisServer ? describe : describe.skip)('the processes that the chart renders', () => {
  const running = {};
  let chart, secret, local, scraped: string;

  const containerOf = (component) => chart.pod(component).spec.containers[0];
  const environmentOf = (component) => ({ ...secret, ...variablesOf(chart.pod(component)), ...local });
  const clientOf = (part, token?) => new Client(`http://127.0.0.1:${local[PARTS[part]]}`, token);
  const runHook = (component) => runCli(containerOf(component).args, { env: environmentOf(component) });

  beforeAll(async () => {
    // In place of a pod's own network and volume.
    local = {
      TERRACE_HOST: '127.0.0.1',
      TERRACE_DATA_DIR: temporaryFolder(),
      TERRACE_ALLOW_PRIVATE_TARGETS: undefined,
    };
    for (const variable of Object.values(PARTS)) local[variable] = String(await reservePort());
    secret = {
      DATABASE_URL: await createDatabase(),
      REDIS_URL: (await startRedis(redisServer)).url,
      TERRACE_SECRET: randomToken(),
      TERRACE_OPERATOR_TOKEN: randomToken(),
      TERRACE_METRICS_TOKEN: randomToken(),
    };
    chart = await render(
      ...setting({
        controlUrl: clientOf('control-plane').url,
        runtimeUrl: clientOf('runtime').url,
        shutdown: { delaySeconds: 2 },
        metrics: { serviceMonitor: { enabled: true } },
      }),
    );
  });

  test('the hook makes the registry', async () => {
    expect(await runHook('migrate')).toMatchObject({ code: 0, stdout: expect.stringContaining('Applied Initial') });
  });

  test('each part passes its probes, and together they serve a tenant', async () => {
    await Promise.all(
      Object.keys(PARTS).map(async (part) => {
        const { args, startupProbe, livenessProbe, readinessProbe } = containerOf(part);
        running[part] = await startTerrace(args.join(' '), environmentOf(part));
        for (const { httpGet } of [startupProbe, livenessProbe, readinessProbe]) {
          expect((await clientOf(part).get(httpGet.path)).status).toBe(200);
        }
      }),
    );
    const tenant = await running['control-plane'].terrace.createTenant();
    const functions = 'export const one = () => 1;';
    await succeeded(tenant.deploy('model Note {\n  id Int @id\n}\nprocedure one(): Int', { functions }));
    expect((await tenant.service.post('/rpc/one', {})).body).toEqual({ result: 1 });
    expect((await tenant.service.post('/api/note', { id: 1 })).status).toBe(201);
    expect((await clientOf('worker', secret.TERRACE_OPERATOR_TOKEN).get('/v1/tenants')).status).toBe(404);
  });

  test("each part answers the ServiceMonitor's scrape, and no stranger's", async () => {
    const [{ path, authorization }] = chart.ofKind('ServiceMonitor')[0].spec.endpoints;
    const scrapes = Object.keys(PARTS).map(async (part) => {
      expect((await clientOf(part).get(path)).status).toBe(401);
      const { text } = await clientOf(part, secret[authorization.credentials.key]).get(path);
      expect(text).toMatch(new RegExp(`^terrace_build_info\\{part="${part}"`, 'm'));
      expect(text.includes('terrace_tasks_total')).toBe(part === 'worker');
      return text;
    });
    scraped = (await Promise.all(scrapes)).join('\n');
  });

  test('every metric in the alerts and the dashboard exists, with the labels that they use', () => {
    const labelsOf = new Map<string, string[] | undefined>([['up', []]]);
    for (const [, name, type] of scraped.matchAll(/^# TYPE (\w+) (\w+)/gm)) {
      for (const suffix of type === 'histogram' ? ['_bucket', '_count', '_sum'] : [''])
        labelsOf.set(name + suffix, undefined);
    }
    for (const [, name, labels = ''] of scraped.matchAll(/^(\w+)(\{.*\})? /gm)) {
      labelsOf.set(name, labels.replace(/".*?"/g, '').match(/\w+/g) ?? []);
    }
    const faults = [...ALERTS.map(({ expr }) => expr), ...DASHBOARD_QUERIES].flatMap((query) => {
      const { metrics, labels } = namesIn(query);
      expect(metrics).not.toEqual([]);
      // A metric shows its labels only once it has a sample.
      const known = [...TARGET_LABELS, ...metrics.flatMap((name) => labelsOf.get(name) ?? labels)];
      return [...metrics.filter((name) => !labelsOf.has(name)), ...labels.filter((label) => !known.includes(label))];
    });
    expect(faults).toEqual([]);
  });

  test('the manual lists every metric, and no other', () => {
    const listed = readFileSync('docs/observability.md', 'utf8').match(/\bterrace_\w+/g);
    expect(new Set(listed)).toEqual(new Set(scraped.match(/(?<=^# TYPE )terrace_\w+/gm)));
  });

  test('the allowance for connections outside the budget covers a worker', async () => {
    const [{ count }] = await testConnections().database(secret.DATABASE_URL).query({
      text: `SELECT count(*)::integer FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'LISTEN%'`,
    });
    const withRedis = connectionsOutsideBudget({ redisUrl: secret.REDIS_URL });
    expect(4 + count).toBeLessThanOrEqual(withRedis);
    // In PostgreSQL each queue takes three, and so does that of the schedules. A runtime in the same process takes one.
    const queues = scraped.match(/^terrace_queue_depth\{/gm).length + 1;
    expect(withRedis + 3 * queues + 1).toBeLessThanOrEqual(connectionsOutsideBudget({ redisUrl: undefined }));
  });

  test("the chart's test finds nothing failing, and --strict fails on what is not fit for production", async () => {
    const [plain, strict] = await Promise.all([
      runHook('doctor'),
      runCli(['doctor', '--strict', '--json'], { env: environmentOf('doctor') }),
    ]);
    expect(plain).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/ok +servers +The runtime is ready[^]*0 failures/),
    });
    expect(strict.code).toBe(1);
    expect(JSON.parse(strict.stdout)).toMatchObject({
      ok: false,
      findings: expect.arrayContaining([
        { check: 'mail', status: 'warning', detail: expect.any(String), advice: 'Set TERRACE_SMTP_URL.' },
      ]),
    });
  });

  test('on SIGTERM a runtime fails its readiness while it still serves, and every part exits cleanly', async () => {
    const others = Promise.all([running['control-plane'].stop(), running['worker'].stop()]);
    let { runtime } = running;
    for (let round = 1; ; round++) {
      const exit = runtime.stop();
      const status = await eventually(async () => {
        const { status } = await clientOf('runtime')
          .get('/readyz')
          .catch(() => ({ status: 'closed' }));
        return status !== 200 && status;
      });
      expect(await exit).toBe(0);
      if (status === 503) break;
      // A machine that stalls can sleep through the whole delay, but not three times.
      expect(round).toBeLessThan(3);
      runtime = await startTerrace(containerOf('runtime').args.join(' '), runtime.env);
    }
    expect(await others).toEqual([0, 0]);
  });
});
