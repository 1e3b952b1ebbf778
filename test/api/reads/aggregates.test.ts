import { createTenant } from '../../support/index.ts';
import { everyPage, page, seed } from './lists.ts';

const schema = `
enum Stage {
  OPEN @map("o")
  DONE
}
model Shop {
  id    Int    @id
  city  String
  sales Sale[]
}
model Sale {
  id     Int      @id
  stage  Stage
  units  Int
  total  Decimal  @db.Decimal(10, 2)
  serial BigInt   @default(9007199254740993)
  weight Float?
  paid   Boolean  @default(true)
  code   String?  @db.Uuid
  at     DateTime
  day    DateTime @db.Date
  tags   String[]
  shopId Int
  shop   Shop     @relation(fields: [shopId], references: [id])
}`;

const CODE = '3f2b8c1e-0000-4000-8000-00000000000a';
let tenant;

beforeAll(async () => {
  tenant = await createTenant({ schema });
  await seed(tenant, {
    shop: [
      { id: 1, city: 'Oslo' },
      { id: 2, city: 'Lima' },
    ],
    sale: [
      {
        id: 1,
        shopId: 1,
        stage: 'OPEN',
        units: 2147483647,
        total: '0.10',
        weight: 1.5,
        at: '2026-01-31T23:59:59Z',
        day: '2026-01-31',
        code: CODE,
      },
      {
        id: 2,
        shopId: 1,
        stage: 'DONE',
        units: 1,
        total: '0.20',
        at: '2026-02-01T00:30:00+01:00',
        day: '2026-02-01',
        paid: false,
      },
      {
        id: 3,
        shopId: 2,
        stage: 'DONE',
        units: 2,
        total: '9.00',
        weight: 2,
        at: '2026-04-01T00:00:00Z',
        day: '2026-04-01',
      },
    ],
  });
});

test.each([
  [
    'sum=units,total,serial,weight',
    [{ group: {}, count: 3, sum: { units: 2147483650, total: '9.30', serial: '27021597764222979', weight: 3.5 } }],
  ],
  ['stage=DONE&avg=units,total,weight', [{ group: {}, count: 2, avg: { units: 1.5, total: '4.6', weight: 2 } }]],
  [
    'min=stage,at,paid,code&max=stage,day,total',
    [
      {
        group: {},
        count: 3,
        min: { stage: 'OPEN', at: '2026-01-31T23:30:00.000Z', paid: false, code: CODE },
        max: { stage: 'DONE', day: '2026-04-01', total: '9.00' },
      },
    ],
  ],
  ['id=9&sum=total', [{ group: {}, count: 0, sum: { total: null } }]],
  ['id=9&groupBy=stage', []],
  [
    'groupBy=stage',
    [
      { group: { stage: 'OPEN' }, count: 1 },
      { group: { stage: 'DONE' }, count: 2 },
    ],
  ],
  [
    'groupBy=shop.city&sort=-shop.city',
    [
      { group: { 'shop.city': 'Oslo' }, count: 2 },
      { group: { 'shop.city': 'Lima' }, count: 1 },
    ],
  ],
  [
    'groupBy=at__month',
    [
      { group: { at__month: '2026-01-01T00:00:00.000Z' }, count: 2 },
      { group: { at__month: '2026-04-01T00:00:00.000Z' }, count: 1 },
    ],
  ],
  ['groupBy=day__week&where=id<3', [{ group: { day__week: '2026-01-26' }, count: 2 }]],
  ['groupBy=shopId&having=count > 1', [{ group: { shopId: 1 }, count: 2 }]],
  [
    'groupBy=shopId&sum=total&having=sum.total / count >= 9',
    [{ group: { shopId: 2 }, count: 1, sum: { total: '9.00' } }],
  ],
  ['groupBy=shopId&min=stage&having=min.stage == OPEN', [{ group: { shopId: 1 }, count: 2, min: { stage: 'OPEN' } }]],
  ['groupBy=shopId&sum=total&sort=-sum.total&limit=1', [{ group: { shopId: 2 }, count: 1, sum: { total: '9.00' } }]],
  ['having=count > 3', []],
])('?%s', async (query, expected) => {
  expect((await page(tenant.service, `/aggregate/sale?${query}`)).items).toEqual(expected);
});

test('groups are paged and counted', async () => {
  const path = '/aggregate/sale?groupBy=stage,shopId';
  const whole = await page(tenant.service, `${path}&count=true`);
  expect(whole).toMatchObject({ nextCursor: null, total: 3 });
  expect(await everyPage(tenant.service, `${path}&limit=2`)).toEqual(whole.items);
  expect((await page(tenant.service, `${path}&offset=2`)).items).toEqual(whole.items.slice(2));
});

test.each([
  ['sum=stage', 'stage is not a number'],
  ['sum=totl', 'Did you mean "total"?'],
  ['max=tags', 'has an order'],
  ['groupBy=shop', 'is a relation'],
  ['groupBy=at__mnth', 'Did you mean "month"?'],
  ['groupBy=units__day', 'not a date'],
  ['groupby=stage', 'Did you mean "groupBy"?'],
  ['having=sum.total > 1', 'having: '],
  ['having=exists(Shop, true)', 'having: '],
  ['sum=total&having=exists(sum, total > 1)', 'having: '],
  ['sort=total', 'not part of this aggregate'],
  ['include=shop', 'neither a parameter'],
])('?%s is refused', async (query, detail) => {
  const { status, body } = await tenant.service.get(`/aggregate/sale?${query}`);
  expect(status).toBe(400);
  expect(body.detail).toContain(detail);
});
