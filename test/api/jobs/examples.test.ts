import { readFileSync } from 'node:fs';
import { checkSchema, formatSchema } from '#schema';
import { Child } from '../../support/child.ts';
import { createTenant, eventually, reservePort, runCli, shared, succeeded } from '../../support/index.ts';
import { blocksOf } from '../docs/examples.ts';
import { jobsOf } from './jobs.fixture.ts';

const FOLDER = 'examples/box-office';
const page = (name) => readFileSync(`docs/${name}.md`, 'utf8');

test.each([
  readFileSync(`${FOLDER}/schema.terrace`, 'utf8'),
  ...['jobs', 'events'].flatMap((name) => blocksOf(page(name), 'prisma')).map(({ text }) => text),
])('example schema %# is clean and formatted', (source) => {
  expect(checkSchema(source).diagnostics).toEqual([]);
  expect(formatSchema(source)).toBe(source);
});

test('the box office sells no seat twice, releases lapsed holds and prints confirmed tickets', async () => {
  const tenant = await createTenant();
  const env = { TERRACE_URL: shared.controlUrl, TERRACE_TOKEN: tenant.key };
  expect(await runCli(['deploy', `${FOLDER}/schema.terrace`, '--tenant', tenant.slug], { env })).toMatchObject({
    code: 0,
  });
  const PORT = String(await reservePort());
  const webhook = { url: `http://127.0.0.1:${PORT}`, events: ['Booking.updated'], where: 'status == CONFIRMED' };
  const { secret } = await succeeded(tenant.admin.post('/webhooks', webhook));
  const printer = new Child(process.execPath, [`${FOLDER}/printer.js`], { env: { WEBHOOK_SECRET: secret, PORT } });
  const [ann, bob] = await Promise.all([tenant.user(), tenant.user(), printer.printed(/Listening/)]);
  await succeeded(tenant.service.post('/api/show', { title: 'The Tempest', seatsLeft: 5 }));

  const asked = await Promise.all([1, 2, 3].map(() => ann.post('/rpc/reserve', { showId: 1, seats: 2 })));
  expect(asked.map(({ status }) => status).toSorted()).toEqual([200, 200, 422]);
  const [kept, lapsing] = asked.flatMap(({ body }) => body.result?.id ?? []);
  expect((await bob.post('/rpc/confirm', { bookingId: kept })).status).toBe(404);
  expect((await ann.post('/rpc/confirm', { bookingId: kept })).body.result).toMatchObject({ status: 'CONFIRMED' });

  // The quarter of an hour passes, and the schedule's minute comes.
  await succeeded(tenant.service.patch('/api/booking?showId=1&status=HELD', { heldUntil: '2020-01-01T00:00:00Z' }));
  await eventually(async () => {
    await tenant.sql('UPDATE terrace_events.job_schedules SET next_at = now() WHERE tenant_id = $1', [tenant.id]);
    await tenant.admin.patch('/schedules', { paused: false });
    expect((await ann.get('/api/show/1')).body.seatsLeft).toBe(3);
  });
  expect((await ann.post('/rpc/confirm', { bookingId: lapsing })).status).toBe(409);
  await printer.printed(/Printing/);
  expect(printer.stdout.match(/Printing.*/g)).toEqual([`Printing 2 tickets for booking ${kept}.`]);
  await succeeded(tenant.admin.patch('/schedules', { paused: true }));
});

test("the manual's jobs do what it says", async () => {
  const [source, functions] = ['prisma', 'ts'].map((language) => blocksOf(page('jobs'), language)[0].text);
  const tenant = await createTenant();
  const jobs = jobsOf(tenant);
  await succeeded(tenant.deploy(source, { functions }));
  await succeeded(tenant.service.post('/api/order', [{ total: 5 }, { total: 5000 }]));
  await eventually(async () =>
    expect(await jobs.list('name=annotate')).toMatchObject([{ key: 'order 2', status: 'queued' }]),
  );
  expect(await jobs.attempts((await jobs.run('countOrders')).id)).toMatchObject([
    { logs: [{ message: 'Orders so far: 2' }] },
  ]);
  await jobs.run('annotate', { orderId: 2, note: 'Seen' });
  expect((await tenant.service.get('/api/order/2')).body.note).toBe('Seen');
});
