import { declare, faultsOf, readField } from './field.fixture.ts';
import { checkValue, parseClaim, parseText } from './input.ts';
import { ERRORS_PER_FIELD } from './limits.ts';

test.each([
  ['Int', '5.0', '5'],
  ['Int', '-2147483648', '-2147483648'],
  ['Int', '1e3', '1000'],
  ['Int', '-0', '0'],
  ['Int?', 'null', null],
  ['BigInt', '9223372036854775807', '9223372036854775807'],
  ['BigInt', '"-9223372036854775808"', '-9223372036854775808'],
  ['Decimal', '0.1000000000000000000000001', '0.1000000000000000000000001'],
  ['Decimal', '"1.50"', '1.50'],
  ['Decimal', '1.5e-7', '0.00000015'],
  ['Decimal @db.Decimal(4, 2)', '"99.9900"', '99.9900'],
  ['Decimal @db.Decimal(2, 2)', '0.99', '0.99'],
  ['String @db.VarChar(2)', '"😀😀"', '😀😀'],
  ['String @db.Uuid', '"123E4567-E89B-42D3-A456-426614174000"', '123e4567-e89b-42d3-a456-426614174000'],
  ['DateTime', '"2026-03-01T10:00:00"', '2026-03-01T10:00:00.000Z'],
  ['DateTime', '"2026-03-01"', '2026-03-01T00:00:00.000Z'],
  ['DateTime', '"2024-02-29 10:00"', '2024-02-29T10:00:00.000Z'],
  ['DateTime', '"2026-03-01T01:00:00.123456000+05:30"', '2026-02-28T19:30:00.123456Z'],
  ['DateTime', '"0050-01-01T00:00:00-01:00"', '0050-01-01T01:00:00.000Z'],
  ['DateTime @db.Timestamp(0)', '"2026-03-01T10:00:00.000Z"', '2026-03-01T10:00:00.000Z'],
  ['DateTime @db.Date', '"2026-03-01T00:00:00.000Z"', '2026-03-01'],
  ['DateTime @db.Time', '"1970-01-01T10:00:00.500Z"', '10:00:00.5'],
  ['DateTime @db.Timetz', '"01:00:00+02:00"', '23:00:00Z'],
  ['Bytes', '"_-8"', '\\xffef'],
  ['Size', '"SMALL"', 's'],
  ['Size[]', '["LARGE","SMALL"]', '{"LARGE","s"}'],
  ['String[]', String.raw`["a\"b","\\","NULL",""]`, String.raw`{"a\"b","\\","NULL",""}`],
  ['Json', 'null', 'null'],
  ['Json', '{"n": 12345678901234567890.10}', '{"n":12345678901234567890.10}'],
  ['String @trim @lower @email', '" Ada@Example.com "', 'ada@example.com'],
  ['Address', '{"city":" Oslo ","id":5}', '{"city":"Oslo","floor":0,"size":"SMALL","tags":[],"id":"5"}'],
])('%s reads %s', (declaration, json, value) => {
  expect(readField(declaration, json)).toEqual({ value });
});

test.each([
  ['Int', 'null', 'required'],
  ['Int', '"5"', 'invalid_type'],
  ['Int', '1.5', 'invalid_value'],
  ['Int', '1.0000000000000000001', 'invalid_value'],
  ['Int', '2147483648', 'out_of_range'],
  ['Int @db.SmallInt', '32768', 'out_of_range'],
  ['Int @db.Oid', '-1', 'out_of_range'],
  ['BigInt', '"9223372036854775808"', 'out_of_range'],
  ['BigInt', '"0x10"', 'invalid_value'],
  ['BigInt', '""', 'invalid_value'],
  ['Float', '1e309', 'out_of_range'],
  ['Float', '1e-400', 'out_of_range'],
  ['Float @db.Real', '1e39', 'out_of_range'],
  ['Decimal', '"NaN"', 'invalid_value'],
  ['Decimal', '1e999999999999', 'out_of_range'],
  ['Decimal @db.Decimal(4, 2)', '100', 'out_of_range'],
  ['Decimal @db.Decimal(4, 2)', '1.005', 'too_precise'],
  ['Decimal @db.Money', '"0.001"', 'too_precise'],
  ['Boolean', '"true"', 'invalid_type'],
  ['String', String.raw`"a\u0000"`, 'invalid_text'],
  ['String', String.raw`"\ud800"`, 'invalid_text'],
  ['String @db.VarChar(2)', '"ab "', 'too_long'],
  ['String @db.Bit(3)', '"01"', 'invalid_value'],
  ['String @db.Inet', '"1.2.3.4/33"', 'invalid_value'],
  ['String @db.Xml', '"<a><b></a></b>"', 'invalid_value'],
  ['DateTime', '"2026-02-29T00:00:00Z"', 'invalid_value'],
  ['DateTime', '"1900-02-29"', 'invalid_value'],
  ['DateTime', '"2026-03-01T24:00:00Z"', 'invalid_value'],
  ['DateTime', '"now"', 'invalid_value'],
  ['DateTime', '"9999-12-31T23:00:00-02:00"', 'out_of_range'],
  ['DateTime', '"2026-03-01T10:00:00.1234567Z"', 'too_precise'],
  ['DateTime @db.Timestamp(3)', '"2026-03-01T10:00:00.000001Z"', 'too_precise'],
  ['DateTime @db.Date', '"2026-03-01T10:00:00Z"', 'too_precise'],
  ['Bytes', '"not base64!"', 'invalid_value'],
  ['Size', '"s"', 'invalid_value'],
  ['Size', '"constructor"', 'invalid_value'],
  ['Int[]', '1', 'invalid_type'],
  ['Address', '[]', 'invalid_type'],
])('%s refuses %s as %s', (declaration, json, code) => {
  expect(faultsOf(declaration, json)).toEqual([`value ${code}`]);
});

test('every fault of a shape is reported, with its path', () => {
  const json = '[{"city":"Oslo"},{"zip":"1","__proto__":1,"tags":["a",2,null],"next":{"city":" ","since":"x"}}]';
  expect(faultsOf('Address[]', json)).toEqual([
    'value[1].__proto__ unknown_field',
    'value[1].city required',
    'value[1].zip regex',
    'value[1].tags[1] invalid_type',
    'value[1].tags[2] required',
    'value[1].next.city non_blank',
    'value[1].next.since invalid_value',
  ]);
});

test('what jsonb cannot hold is found deep in a Json value, and in its keys', () => {
  expect(faultsOf('Json', String.raw`{"a":[{"b":"\u0000"},1e99999],"k\udc00":1}`)).toEqual([
    'value.a[0].b invalid_text',
    'value.a[1] out_of_range',
    'value.k\uFFFD invalid_text',
  ]);
});

test('the report on one field is bounded', () => {
  expect(faultsOf('String[]', `[${'1,'.repeat(5000)}1]`)).toHaveLength(ERRORS_PER_FIELD.max);
});

test.each([
  ['String @db.VarChar(2) @lower @email', 'Longer', { value: 'Longer' }],
  ['Size[]', 'SMALL', { value: 's' }],
  ['DateTime', '2026-03-01T10:00:00 02:00', { value: '2026-03-01T08:00:00.000Z' }],
  ['Json', '{"a": 1.0}', { value: '{"a":1.0}' }],
  ['Json', 'abc', { error: 'Expected JSON. A string needs its quotes.' }],
  ['Json', String.raw`"\u0000"`, { error: 'Text cannot hold the NUL character.' }],
  ['Int', '1 OR 1', { error: 'Expected a whole number.' }],
  ['Boolean', 'yes', { error: 'Expected true or false.' }],
])('a filter on %s reads %s', (declaration, text, result) => {
  const { schema, field } = declare(declaration);
  expect(parseText(schema, field, text)).toEqual(result);
});

test.each([
  ['Int', 7, '7'],
  ['Int', '7', '7'],
  ['Int', 7.5, undefined],
  ['Int', [7], undefined],
  ['String', null, undefined],
  ['String', {}, undefined],
  ['String @db.Uuid', 'someone', undefined],
])('a claim of type %s reads %j', (declaration, claim, value) => {
  const { schema, field } = declare(declaration);
  expect(parseClaim(schema, field, claim)).toBe(value);
});

test('a checked value is JSON as the API shows it', () => {
  const { schema, field } = declare('Size[]');
  expect(checkValue(schema, field, ['SMALL'])).toEqual({ value: ['SMALL'] });
});
