import { readFileSync } from 'node:fs';
import { eventually, succeeded } from '../../support/index.ts';
import { blocksOf } from '../docs/examples.ts';
import { tenantWith } from './functions.fixture.ts';

const page = readFileSync(new URL('../../../docs/functions.md', import.meta.url), 'utf8');

test('the example takes an order, runs out of stock and sends its receipt', async () => {
  const tenant = await tenantWith(blocksOf(page, 'prisma')[0]!.text, blocksOf(page, 'ts')[0]!.text);
  const ann = await tenant.user();
  await succeeded(tenant.service.post('/api/product', { price: '9.99', stock: 3 }));
  const order = async (productId) => (await ann.post('/rpc/placeOrder', { productId, quantity: 2 })).body;
  expect(await order(1)).toMatchObject({ result: { ownerId: ann.id, quantity: 2, unitPrice: '9.99' } });
  expect(await order(1)).toMatchObject({ status: 409, reason: 'sold_out' });
  expect(await order(2)).toMatchObject({ status: 404 });
  await eventually(async () => {
    const runs = await tenant.sql('SELECT status FROM terrace_events.job_runs WHERE tenant_id = $1', [tenant.id]);
    expect(runs).toEqual([{ status: 'succeeded' }]);
  });
});
