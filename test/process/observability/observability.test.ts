import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startReceiver } from '../../api/events/events.fixture.ts';
import {
  Client,
  createDatabase,
  eventually,
  reservePort,
  startTerrace,
  succeeded,
  temporaryFolder,
} from '../../support/index.ts';
import { startCollector } from './collector.fixture.ts';

const schema = `
  model Order {
    id   String @id
    card String
    @@emit(created)
  }
  model Receipt {
    id   Int    @id @default(autoincrement())
    card String
    @@emit(created)
  }
  job bill {
    @@on(Order.created)
  }`;
const functions = `export async function bill(ctx) {
  ctx.log.info(ctx.event.data.card);
  await ctx.db.receipt.create({ card: ctx.event.data.card });
}`;

const TRACE_ID = '4bf92f3577b34da6a3ce929d0e0e4736';
const CALLER_SPAN = '00f067aa0ba902b7';
/** Wherever a caller can put something private. */
const PRIVATE = 'private-4111';

let collector, receiver, control, runtime, tenant, webhook;

const logLines = () =>
  [control, runtime].flatMap(({ stdout }) => stdout.match(/^\{"level".*\}$/gm) ?? []).map((line) => JSON.parse(line));
const seriesOf = async (url) => {
  const { text } = await new Client(url, control.env.TERRACE_OPERATOR_TOKEN).get('/metrics');
  return text.match(/^terrace_\S+(\{.*\})?(?= )/gm);
};

beforeAll(async () => {
  [collector, receiver] = await Promise.all([startCollector(), startReceiver()]);
  control = await startTerrace('control-plane', {
    DATABASE_URL: await createDatabase(),
    TERRACE_LOG_LEVEL: 'debug',
    OTEL_EXPORTER_OTLP_ENDPOINT: collector.url,
    OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
    OTEL_EXPORTER_OTLP_HEADERS: `x-api-key=${PRIVATE}`,
    OTEL_BSP_SCHEDULE_DELAY: '50',
  });
});

// Each step has a time limit of its own, which a loaded machine needs.
beforeAll(async () => {
  runtime = await startTerrace('runtime', control.env);
});

beforeAll(async () => {
  tenant = await control.terrace.createTenant();
  await succeeded(tenant.deploy(schema, { functions }));
  const url = `${receiver.url}/${PRIVATE}?token=${PRIVATE}`;
  webhook = await succeeded(tenant.admin.post('/webhooks', { url, events: ['Receipt.created'] }));
});

test('one trace follows a request through SQL, the outbox and a job to the webhook', async () => {
  const headers = { traceparent: `00-${TRACE_ID}-${CALLER_SPAN}-01`, 'x-request-id': 'order-1' };
  await succeeded(tenant.service.post('/api/order', { id: 'one', card: PRIVATE }, headers));
  const [delivery] = await receiver.next(1);
  const [, traceId, spanId, flags] = delivery.headers.traceparent.split('-');
  expect([traceId, flags]).toEqual([TRACE_ID, '01']);

  await eventually(() => {
    const line = collector.lineOf(collector.find(spanId));
    expect(line.map(({ service, name }) => `${service} ${name}`)).toEqual([
      'terrace-runtime POST /t/:slug/api/:model',
      'terrace-control-plane job',
      'terrace-control-plane webhook',
      'terrace-control-plane POST',
    ]);
    const [request, job] = line;
    expect(request).toMatchObject({
      parentSpanId: CALLER_SPAN,
      attributes: { 'terrace.tenant': tenant.slug, 'terrace.request_id': 'order-1', 'http.response.status_code': 201 },
    });
    for (const [parent, model] of [
      [request, 'Order'],
      [job, 'Receipt'],
    ]) {
      const below = collector.spans.filter(
        (span) => span.traceId === TRACE_ID && collector.lineOf(span).includes(parent),
      );
      expect(below.map(({ attributes }) => attributes['db.query.text']).join()).toMatch(
        new RegExp(`INSERT INTO \\S+"${model}"`),
      );
      expect(below.some(({ name, parentSpanId }) => name === 'outbox' && parentSpanId === parent.spanId)).toBe(true);
    }
  });
  expect(collector.requests[0]).toMatchObject({ url: '/v1/traces', headers: { 'x-api-key': PRIVATE } });
});

test("a worker's log lines lead back to the request, through the run of a job", async () => {
  await eventually(() => {
    const lineOf = (message) => logLines().find(({ msg, traceId }) => msg === message && traceId === TRACE_ID);
    expect(['request', 'job', 'webhook'].map(lineOf)).toMatchObject([
      { tenant: tenant.slug, requestId: 'order-1' },
      { tenant: tenant.slug, requestId: 'order-1', runId: expect.any(String) },
      { tenant: tenant.slug, requestId: lineOf('job').runId },
    ]);
  });
});

test('an operation joins the trace and the log of the request that began it', async () => {
  await eventually(() => {
    const logged = logLines().find(({ msg, kind }) => msg === 'operation' && kind === 'provision');
    expect(logged).toMatchObject({ tenant: tenant.slug, outcome: 'succeeded' });
    const ddl = collector.spans.find(({ attributes }) => attributes['db.query.text']?.startsWith('CREATE ROLE'));
    const [request, operation] = collector.lineOf(ddl);
    expect([request.name, operation.name]).toEqual(['POST /v1/tenants', 'operation provision']);
    expect([request.traceId, request.attributes['terrace.request_id']]).toEqual([logged.traceId, logged.requestId]);
  });
});

test('a trace that is not sampled is passed on and not recorded, and a malformed one is replaced', async () => {
  const unsampled = TRACE_ID.replace('4', '5');
  await succeeded(
    tenant.service.post('/api/order', { id: 'two', card: '' }, { traceparent: `00-${unsampled}-${CALLER_SPAN}-00` }),
  );
  expect((await receiver.next(1))[0].headers.traceparent).toMatch(new RegExp(`^00-${unsampled}-\\w{16}-00$`));

  await succeeded(
    tenant.service.get('/api/order/two', undefined, { traceparent: 'nonsense', 'x-request-id': 'malformed' }),
  );
  const root = await eventually(
    () => collector.spans.find(({ attributes }) => attributes['terrace.request_id'] === 'malformed') ?? false,
  );
  expect(root.parentSpanId).toBeUndefined();
  expect(collector.spans.filter(({ traceId }) => traceId === unsampled)).toEqual([]);
});

test('no series is added by more tenants, models, keys or made-up paths', async () => {
  const visit = async (index) => {
    const { service, admin } = await control.terrace.createTenant({ schema: `model Thing${index} {\n  id Int @id\n}` });
    await succeeded(service.post(`/api/thing${index}`, { id: index }));
    await succeeded(admin.get(''));
    for (const path of [`/api/thing${index}/${index}`, `/api/absent${index}`, `/absent${index}`])
      await service.get(path);
  };
  const series = async () => (await Promise.all([control.controlUrl, runtime.runtimeUrl].map(seriesOf))).flat();
  await visit(0);
  await series();
  const before = await series();
  await Promise.all([1, 2, 3].map(visit));
  const strangers = new Client(runtime.runtimeUrl);
  await Promise.all(Array.from({ length: 100 }, (_, index) => strangers.get(`/t/stranger-${index}/api/thing`)));
  const after = await series();
  expect(after.filter((name) => !before.includes(name))).toEqual([]);
  expect(after.join()).not.toMatch(new RegExp(`${tenant.slug}|${tenant.id}|thing|bill|Order`));
  expect(after).toEqual(
    expect.arrayContaining(['terrace_cache_entries{cache="tenants"}', 'terrace_queue_depth{queue="webhooks"}']),
  );
});

test('neither spans nor logs hold a secret or a value, to the last that a stopping process sends', async () => {
  const user = await tenant.user({ email: `${PRIVATE}@example.com` });
  await user.get(`/api/order?card=${PRIVATE}`, undefined, { cookie: PRIVATE });
  await tenant.anonymous.as(PRIVATE).get('/api/order');
  const duplicate = await tenant.service.post('/api/order', { id: 'one', card: PRIVATE }, { 'x-request-id': 'last' });
  expect(duplicate.status).toBe(409);
  expect(await Promise.all([runtime.stop(), control.stop()])).toEqual([0, 0]);

  const last = collector.spans.find(({ attributes }) => attributes['terrace.request_id'] === 'last');
  expect(
    collector.spans.filter(({ traceId }) => traceId === last.traceId).map(({ attributes }) => attributes['error.type']),
  ).toContain('23505');
  const { DATABASE_URL, TERRACE_SECRET, TERRACE_OPERATOR_TOKEN } = control.env;
  const secrets = [PRIVATE, 'SCRAM-SHA-256', new URL(DATABASE_URL).password, TERRACE_SECRET, TERRACE_OPERATOR_TOKEN];
  secrets.push(tenant.key, webhook.secret, user.password, user.token, user.refreshToken);
  const told = [control.output, runtime.output, ...collector.requests.map(({ body }) => body)].join('\n');
  expect(secrets.filter((secret) => told.includes(secret))).toEqual([]);
});

test('the SDK is loaded only for an endpoint, and speaks protobuf by default', async () => {
  const spy = join(temporaryFolder(), 'spy.cjs');
  // The map of a file of the bundle names the modules that are in it.
  writeFileSync(
    spy,
    `const fs = require('node:fs');
    const session = new (require('node:inspector').Session)();
    session.connect();
    session.on('Debugger.scriptParsed', ({ params: { url } }) => {
      const map = url.includes('/dist/bundle/') && new URL(url + '.map');
      const names = map && fs.existsSync(map) ? JSON.parse(fs.readFileSync(map, 'utf8')).sources : [url];
      for (const name of names) if (name.includes('@opentelemetry')) console.error(name);
    });
    session.post('Debugger.enable');`,
  );
  const protobuf = await startCollector();
  const modulesLoaded = async (endpoint) => {
    const started = await startTerrace('runtime', {
      ...control.env,
      NODE_OPTIONS: `--require ${spy}`,
      TERRACE_RUNTIME_PORT: String(await reservePort()),
      OTEL_EXPORTER_OTLP_ENDPOINT: endpoint,
      OTEL_EXPORTER_OTLP_PROTOCOL: undefined,
    });
    const client = new Client(`${started.runtimeUrl}/t/${tenant.slug}`, tenant.key);
    await succeeded(client.get('/api/order', undefined, { traceparent: `00-${TRACE_ID}-${CALLER_SPAN}-01` }));
    await started.stop();
    return started.stderr;
  };
  const [off, on] = await Promise.all([modulesLoaded(undefined), modulesLoaded(protobuf.url)]);
  const SDK = /@opentelemetry\/(?!api\/)/;
  expect([SDK.test(off), SDK.test(on)]).toEqual([false, true]);
  expect(protobuf.requests[0].headers['content-type']).toBe('application/x-protobuf');
  expect(protobuf.requests[0].body.includes(Buffer.from(TRACE_ID, 'hex'))).toBe(true);
});
