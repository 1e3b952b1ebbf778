import { createTenant, eventually, succeeded } from '../../support/index.ts';
import { gauge, startReceiver } from './events.fixture.ts';

const schema = `model Item {
  id Int @id
  @@emit(created)
}`;

async function subscribed(answer?) {
  const [tenant, receiver] = await Promise.all([createTenant({ schema }), startReceiver(answer)]);
  const { id } = await succeeded(tenant.admin.post('/webhooks', { url: receiver.url, events: ['Item.created'] }));
  return { ...tenant, ...receiver, webhook: `/webhooks/${id}` };
}

test("a tenant's backlog does not hold up another's event", async () => {
  const [busy, quiet] = await Promise.all([subscribed(() => undefined), subscribed()]);
  const items = Array.from({ length: 1000 }, (_, id) => ({ id }));
  await succeeded(busy.service.post('/api/item', items));
  await busy.next(1);
  await succeeded(quiet.service.post('/api/item', { id: 1 }));
  expect(await quiet.next(1)).toMatchObject([{ event: { recordId: '1' } }]);
  expect(busy.received.length).toBeLessThan(items.length / 2);
  await eventually(async () => expect(await gauge('terrace_event_queue_depth')).toBeGreaterThanOrEqual(items.length));
  await eventually(async () => expect(await gauge('terrace_event_oldest_age_seconds')).toBeGreaterThan(0.5));
  await succeeded(busy.admin.delete(busy.webhook));
});
