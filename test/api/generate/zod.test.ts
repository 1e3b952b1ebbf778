import { join } from 'node:path';
import fc from 'fast-check';
import { zodModule } from '#codegen';
import { compileSchema, scalarsOf } from '#schema';
import { parseInput, parseJson } from '#values';
import { createTenant } from '../../support/index.ts';
import { projectWith, templates } from './blog.fixture.ts';

const TYPES = String.raw`
  String
  String? @db.VarChar(2)
  String @db.Char(2)
  String @db.Bit(2)
  String @db.VarBit(2)
  String @db.Uuid
  String @db.Inet
  String @trim @lower @length(min: 1, max: 2) @starts_with("a")
  String @regex("^[a-c]+\\d?$") @ends_with("1")
  String @contains("\"") @non_blank
  String @email
  String @uri
  String @iso4217
  String[] @length(max: 1) @non_blank
  Boolean
  Int @range(min: -1, max: 10)
  Int @db.SmallInt
  Int @db.Oid
  Int @multiple_of(5)
  BigInt @range(max: 9007199254740993)
  Float @multiple_of(0.1)
  Float @db.Real
  Decimal @range(min: 0.5)
  Decimal @db.Decimal(4, 2)
  Decimal @db.Money
  DateTime
  DateTime @db.Timestamp(3)
  DateTime @db.Date
  DateTime @db.Time(0)
  DateTime @db.Timetz
  Bytes @length(min: 2)
  Json
  Mood?
  Place`
  .trim()
  .split('\n');
const SCHEMA = `
enum Mood {
  CALM @map("calm")
}
type Place {
  city String @length(min: 2, message: "Too short.")
  zip Int @default(1)
  within Place?
}
model Sample {
  id Int @id
  ${TYPES.map((type, index) => `f${index} ${type}`).join('\n')}
}
model Author {
  id    Int    @id @default(autoincrement())
  name  String
  score Int    @default(0) @range(min: 0)
  slug  String @slug(from: name)
  books Book[]
  @@allow("all", true)
}
model Book {
  id       Int    @id @default(autoincrement())
  authorId Int
  author   Author @relation(fields: [authorId], references: [id])
  isbn     String @default("") @readonly
  @@allow("all", true)
}`;
const schema = compileSchema(SCHEMA);
const { models } = await import(join(projectWith({ 'zod.ts': zodModule(schema, templates) }), 'zod.ts'));

const TEXTS = [
  '| |a| A |abc|ab1|a"|😀😀|😀😀😀|\0|\ud800|01|012|EUR|eur|ZZZ|CALM|calm|a@b.c|a@b|a..b@c.d|https://a.b|a b:c|aGk=|aGk|aG=|a-_b|YQ',
  '123e4567-e89b-42d3-a456-426614174000|1.2.3.4|1.2.3.04|1.2.3.256|1.2.3.4/33|::1/128|:::',
  '0|-0|.5|5.|0.49|1.500|99.99|100|1e2|1e-3|1e1001|+7|9007199254740993|9007199254740994|-9223372036854775809|92233720368547758.08',
  '2026-02-28|2026-02-29|2024-02-29T00:00Z|0000-01-01|0001-01-01T00:00+01:00|2026-03-01 24:00|2026-03-01t10:00:60z',
  '2026-03-01T10:00:00.1230|2026-03-01T10:00:00.1234|2026-03-01T10:00:00.1234567|2026-03-01T00:00+24|10:00|10:00:00.5|10:00:00-02:30',
].flatMap((line) => line.split('|'));
const NUMBERS = [0, -1, -2, 5, 10, 11, 0.3, 0.35, 32_767, 32_768, 2 ** 31, 2 ** 32, 1e21, 1e39, 1e-50];
const OTHERS = [
  null,
  true,
  [],
  ['a'],
  [' '],
  ['a', 'b'],
  {},
  { city: 'ab' },
  { city: 'ab', within: { city: 'a' } },
  { city: 'ab', x: 1 },
  { '\0': 1 },
];

const sample = scalarsOf(schema.models.get('Sample')).slice(1);
const serverTakes = (field, value) => !('errors' in parseInput(schema, field, parseJson(JSON.stringify(value))));
const zodTakes = (field, value) => models.Sample.patch.safeParse({ [field.name]: value }).success;

test.each(sample.map((field, index) => [TYPES[index].trim(), field]))(
  '%s is judged as by the server',
  (_type, field) => {
    const values = [...TEXTS, ...NUMBERS, ...OTHERS];
    const taken = values.filter((value) => serverTakes(field, value));
    expect(values.filter((value) => zodTakes(field, value))).toEqual(taken);
    expect(taken).not.toEqual([]);

    const spliced = fc
      .tuple(fc.constantFrom(...TEXTS), fc.nat(30), fc.constantFrom(...'019.:-+eTZ a='.split(''), ''))
      .map(([text, at, part]) => text.slice(0, at) + part + text.slice(at + 1));
    const any = fc.oneof(spliced, fc.double({ noNaN: true, noDefaultInfinity: true }), fc.jsonValue({ maxDepth: 1 }));
    fc.assert(
      fc.property(any, (value) => zodTakes(field, value) === serverTakes(field, value)),
      { seed: 1, numRuns: 200 },
    );
  },
);

test('a fault has its place and the message of the schema', () => {
  const { error } = models.Sample.patch.safeParse({ [sample.at(-1).name]: { city: 'ab', within: { city: 'a' } } });
  expect(error.issues).toMatchObject([{ path: [sample.at(-1).name, 'within', 'city'], message: 'Too short.' }]);
});

test('whole bodies are judged as a tenant judges them', async () => {
  const { anonymous } = await createTenant({ schema: SCHEMA });
  const bodies = [
    ['Author', { name: 'a' }],
    ['Author', {}],
    ['Author', { name: 'a', nick: 'b' }],
    ['Author', { name: 'a', score: null }],
    ['Author', { name: 'a', books: [{}] }],
    ['Author', { name: 'a', books: {} }],
    ['Book', {}],
    ['Book', { authorId: 1 }],
    ['Book', { author: { name: 'a' } }],
    ['Book', { author: {} }],
    ['Book', { authorId: 1, isbn: 'x' }],
  ];
  for (const [model, body] of bodies) {
    const { status } = await anonymous.post(`/api/${model.toLowerCase()}`, body);
    expect([body, models[model].create.safeParse(body).success]).toEqual([body, status === 201]);
  }
  for (const body of [
    {},
    { score: { increment: 1 } },
    { score: { increment: 0.5 } },
    { score: -1 },
    { name: { increment: 1 } },
  ]) {
    const { status } = await anonymous.patch('/api/author/1', body);
    expect([body, models.Author.patch.safeParse(body).success]).toEqual([body, status === 200]);
  }
});
