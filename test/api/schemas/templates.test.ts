import { createTenant, operator, signUp, succeeded } from '../../support/index.ts';

const { items: templates } = await succeeded(operator.as(undefined).get('/templates'));

/** As a new account would: on its own tier, and with a data token. */
async function startFrom({ source, functions, sample }) {
  const tenant = await createTenant({ owner: await signUp() });
  const { warnings } = await succeeded(tenant.deploy(source, { functions }));
  const member = tenant.anonymous.as((await succeeded(tenant.admin.post('/data-tokens'))).token);
  await succeeded(member.post('/batch', sample));
  return { tenant, member, warnings };
}

const started = Object.fromEntries(await Promise.all(templates.map(async (each) => [each.id, await startFrom(each)])));

test('there are four', () => {
  expect(Object.keys(started)).toEqual(['help-desk', 'blog', 'shop', 'box-office']);
});

test.each(templates)(
  '$id deploys with no warning, and has rows in every model',
  async ({ id, source, models, request }) => {
    const { tenant, member, warnings } = started[id];
    expect(warnings).toEqual([]);
    expect((await operator.post('/format', { source })).body).toEqual({ source });
    const { outline } = await succeeded(tenant.admin.get('/schema'));
    expect(outline.models.map(({ name }) => name)).toEqual(models);
    for (const path of [request, ...outline.models.map(({ route }) => `/api/${route}`)]) {
      expect([path, (await succeeded(member.get(path))).items.length > 0]).toEqual([path, true]);
    }
  },
);

test("the blog's drafts are private, and take no comments", async () => {
  const { tenant } = started.blog;
  const [reader, writer] = await Promise.all([tenant.user(), tenant.user({ roles: ['writer'] })]);
  const draft = await succeeded(writer.post('/api/post', { title: 'Unfinished', body: '' }));
  expect((await tenant.anonymous.get('/api/post?count=true')).body.total).toBe(3);
  const comment = async (postId: number) => (await reader.post('/api/comment', { postId, text: 'First.' })).status;
  expect([await comment(1), await comment(draft.id)]).toEqual([201, 403]);
});

test("the shop's procedure orders at the shop's price, and never oversells", async () => {
  const { tenant } = started.shop;
  const customer = await tenant.user();
  const shipTo = { street: '1 Example Street', city: 'Leeds', postcode: 'LS1 1AA', country: 'GB' };
  const order = (quantity: number) => customer.post('/rpc/placeOrder', { items: [{ productId: 4, quantity }], shipTo });
  expect([(await order(5)).status, (await order(2)).status]).toEqual([200, 422]);
  expect((await customer.get('/api/order?include=lines.product')).body.items).toMatchObject([
    { lines: [{ quantity: 5, unitPrice: '79.90', product: { stock: 1, cost: null } }] },
  ]);
});
