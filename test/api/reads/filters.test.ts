import { createTenant } from '../../support/index.ts';
import { ids, seed, where } from './lists.ts';

const schema = `
enum Size {
  SMALL  @map("s")
  MEDIUM
  LARGE
}
model Maker {
  id    Int    @id
  name  String
  items Item[]
}
model Item {
  id      Int       @id
  name    String?   @db.VarChar(20)
  stock   Int?
  price   Decimal?
  serial  BigInt?
  weight  Float?
  ratio   Float?    @db.Real
  size    Size?
  sizes   Size[]
  tags    String[]
  sale    Boolean?
  madeAt  DateTime?
  seenAt  DateTime? @db.Timestamp(6)
  day     DateTime? @db.Date
  code    String?   @db.Uuid
  grade   String?   @db.Char(3)
  extra   Json?
  blob    Bytes?
  limit   Int?
  a__b    Int?
  makerId Int?
  maker   Maker?    @relation(fields: [makerId], references: [id])
}`;

const CODE = '3f2b8c1e-0000-4000-8000-00000000000a';
let tenant;

beforeAll(async () => {
  tenant = await createTenant({ schema });
  await seed(tenant, {
    maker: [
      { id: 1, name: 'Acme' },
      { id: 2, name: 'Bolt' },
      { id: 3, name: 'Idle' },
    ],
    item: [
      {
        id: 1,
        name: 'Éclair 100%',
        stock: 0,
        price: '0.10000000000000000001',
        serial: '9007199254740993',
        weight: 0.1,
        ratio: 0.1,
        size: 'SMALL',
        sizes: ['SMALL', 'LARGE'],
        tags: ['a', 'b,c'],
        sale: true,
        madeAt: '2026-03-01T10:00:00.000001Z',
        seenAt: '2026-03-01T10:00:00Z',
        day: '2026-03-01',
        code: CODE,
        grade: 'A',
        extra: { a: [1] },
        blob: 'AQI=',
        limit: 5,
        a__b: 1,
        makerId: 1,
      },
      {
        id: 2,
        name: 'a_b\\c',
        stock: 2147483647,
        price: '0.1',
        serial: '9007199254740992',
        weight: 1e308,
        size: 'MEDIUM',
        tags: ['a'],
        sale: false,
        madeAt: '2026-03-01T10:00:00Z',
        seenAt: '2026-03-02T00:00:00Z',
        day: '2026-03-02',
        makerId: 1,
      },
      { id: 3, name: "x,y' --", stock: 7, price: '12', size: 'LARGE', makerId: 2 },
      { id: 4 },
    ],
  });
});

test.each([
  ['stock=7', [3]],
  ['stock__eq=7', [3]],
  ['stock__ne=7', [1, 2, 4]],
  ['stock__gt=0', [2, 3]],
  ['stock__gte=0&stock__lt=7', [1]],
  ['stock__lte=7', [1, 3]],
  ['stock__gt=0&stock__gt=7', [2]],
  ['stock__in=0,7', [1, 3]],
  ['stock__in=0%2C7', [1, 3]],
  ['stock__in=', []],
  ['stock__not_in=0,7', [2, 4]],
  ['stock__isnull=true', [4]],
  ['stock__isnull=false', [1, 2, 3]],
  ["name__in=x%2Cy'+--,other", [3]],
  ['name=', []],
  [`name=${'Éclair 100%25'.padEnd(40, 'x')}`, []],
  ['name__contains=clair', [1]],
  ['name__contains=CLAIR', []],
  ['name__contains=%25', [1]],
  ['name__contains=_', [2]],
  ['name__contains=%5C', [2]],
  ['name__icontains=éCLAIR', [1]],
  ['name__startswith=a_', [2]],
  ['name__istartswith=X,', [3]],
  ['name__endswith=%5Cc', [2]],
  ['name__iendswith=B%5CC', [2]],
  ['name__iexact=A_B%5CC', [2]],
  ['name__iexact=A_B', []],
  ['price=0.1', [2]],
  ['price__gt=0.1', [1, 3]],
  ['serial=9007199254740993', [1]],
  ['weight=0.1', [1]],
  ['ratio=0.1', [1]],
  ['size=SMALL', [1]],
  ['size__gt=SMALL', [2, 3]],
  ['size__in=SMALL,LARGE', [1, 3]],
  ['sizes__has=SMALL', [1]],
  ['tags__has=a', [1, 2]],
  ['tags__has=b,c', [1]],
  ['tags=a', [2]],
  ['tags=', [3, 4]],
  ['sale=false', [2]],
  ['madeAt__gt=2026-03-01T10:00:00Z', [1]],
  ['madeAt=2026-03-01T12:00:00+02:00', [2]],
  ['seenAt=2026-03-01T12:00:00%2B02:00', [1]],
  ['day__gte=2026-03-02', [2]],
  [`code=${CODE}`, [1]],
  ['code__startswith=3f2b', [1]],
  ['grade=A', [1]],
  ['extra={"a":[1]}', [1]],
  ['blob=AQI%3D', [1]],
  ['limit__eq=5', [1]],
  ['a__b=1', [1]],
  ['a__b__gt=0', [1]],
  ['maker.name=Acme', [1, 2]],
  ['maker.name__ne=Acme', [3, 4]],
  ['maker.name__isnull=true', [4]],
  ['maker__isnull=true', [4]],
  ['maker.items.stock=0', [1, 2]],
])('?%s', async (query, expected) => {
  expect(await ids(tenant.service, `/api/item?${query}`)).toEqual(expected);
});

test.each([
  ['items.size=LARGE', [2]],
  ['items.size__ne=SMALL', [1, 2]],
  ['items.stock=0&items.sale=false', [1]],
  ['items__isnull=true', [3]],
  [where('items?[stock == 0 && sale == false]'), []],
  [where('items![stock > 0]'), [2, 3]],
  [where('items^[sale]'), [2, 3]],
  [where('exists(Item, stock == this.id + 4)'), [3]],
])('makers ?%s', async (query, expected) => {
  expect(await ids(tenant.service, `/api/maker?${query}`)).toEqual(expected);
});

test.each([
  ['stock == 0 || size == LARGE', [1, 3]],
  ['stock != 0', [2, 3, 4]],
  ['stock == stock', [1, 2, 3]],
  ['stock == null', [4]],
  ['!sale', [2, 3, 4]],
  ['sale == false', [2]],
  ['(stock > 0) == false', [1, 4]],
  ['stock in [0, 7]', [1, 3]],
  ['stock in []', []],
  ['id in [stock, limit - 4, 4]', [1, 4]],
  ['"a" in tags', [1, 2]],
  ['size in sizes', [1]],
  ['size in [SMALL, LARGE]', [1, 3]],
  ['size < LARGE', [1, 2]],
  ['stock * stock * stock > 9223372036854775807', [2]],
  ['weight * weight * weight * weight > 0', [1]],
  ['weight + 0.2 == 0.3', [1]],
  ['weight > price', [2]],
  ['ratio == 0.1', [1]],
  ['id / stock >= 0', [2, 3]],
  ['id % stock == 3', [3]],
  ['stock / 2 == 3', [3]],
  ['stock / 2.0 == 3.5', [3]],
  ['coalesce(stock, -1) < 0', [4]],
  ['serial == 9007199254740993', [1]],
  ['madeAt > "2026-03-01T10:00:00Z" && madeAt < now()', [1]],
  ['seenAt == madeAt || seenAt == "2026-03-01T11:00:00+01:00"', [1]],
  ['day == seenAt', [2]],
  ['day in ["2026-03-01"]', [1]],
  [`code == "${CODE}"`, [1]],
  [`code in ["not a uuid", "${CODE}"]`, [1]],
  ['code != "not a uuid"', [1, 2, 3, 4]],
  ['code == name', []],
  ['grade == "A"', [1]],
  ['blob == "AQI="', [1]],
  ['contains(name, "%") || endsWith(name, "\' --")', [1, 3]],
  ['startsWith(lower(name), "éc") && upper(grade) == "A"', [1]],
  ['concat(maker.name, "/", id) == "Bolt/3"', [3]],
  ['concat(maker.name, "") == ""', []],
  ['maker == null', [4]],
  ['maker.name == "Bolt" || maker.items?[sale]', [1, 2, 3]],
  ['maker.items![sale == true]', [4]],
])('where=%s', async (condition, expected) => {
  expect(await ids(tenant.service, `/api/item?${where(condition)}`)).toEqual(expected);
});

test.each([
  ['stok=1', 'unknown_parameter', 'stok', 'Did you mean "stock"?'],
  ['Sort=id', 'unknown_parameter', 'Sort', 'Did you mean "sort"?'],
  ['stock__gtee=1', 'unknown_parameter', 'stock__gtee', 'Did you mean "gte"?'],
  ['maker.nam=x', 'unknown_parameter', 'maker.nam', 'Maker has no field "nam". Did you mean "name"?'],
  ['name.x=1', 'unknown_parameter', 'name.x', 'Item.name is not a relation.'],
  ['__proto__=1', 'unknown_parameter', '__proto__', '"__proto"'],
  ['stock__constructor=1', 'unknown_parameter', 'stock__constructor', 'There is no operator'],
  ['trash=true', 'unknown_parameter', 'trash', 'neither a parameter'],
  ['stock=abc', 'invalid_parameter', 'stock', ''],
  ['stock=', 'invalid_parameter', 'stock', ''],
  ['stock=2147483648', 'invalid_parameter', 'stock', ''],
  ['size=HUGE', 'invalid_parameter', 'size', ''],
  ['code=nope', 'invalid_parameter', 'code', ''],
  ['madeAt=2026-02-30T00:00:00Z', 'invalid_parameter', 'madeAt', ''],
  ['name=a%00b', 'invalid_parameter', 'name', 'NUL'],
  ['name__contains=%ED%A0%80', 'invalid_parameter', 'name__contains', 'UTF-8'],
  ['stock__contains=1', 'invalid_parameter', 'stock__contains', 'does not apply to stock'],
  ['stock__isnull=maybe', 'invalid_parameter', 'stock__isnull', 'true or false'],
  ['maker=1', 'invalid_parameter', 'maker', 'is a relation'],
  ['search=x', 'invalid_parameter', 'search', '@@search'],
  ['limit=-1', 'invalid_parameter', 'limit', 'whole number'],
  ['limit=1&limit=2', 'invalid_parameter', 'limit', 'once'],
  ['sort=tags', 'invalid_parameter', 'sort', 'no order'],
  ['sort=maker.items.id', 'invalid_parameter', 'sort', 'to-one'],
  ['sort=id,-id', 'invalid_parameter', 'sort', 'twice'],
  ['sort=_relevance', 'invalid_parameter', 'sort', 'needs a search'],
  [where('stok > 1'), 'invalid_parameter', 'where', 'stock'],
  [where('before().stock > 1'), 'invalid_parameter', 'where', 'post-update'],
  ['where=', 'invalid_parameter', 'where', ''],
])('?%s is refused', async (query, code, field, detail) => {
  const { status, body } = await tenant.service.get(`/api/item?${query}`);
  expect({ status, code: body.code, field: body.errors[0].field }).toEqual({ status: 400, code, field });
  expect(body.detail).toContain(detail);
});
