import fc from 'fast-check';

/** A field type, with JSON texts that it must accept and show again as they are. */
export interface FieldSample {
  readonly name: string;
  readonly type: string;
  readonly native?: string;
  readonly canonical: fc.Arbitrary<string>;
}

export const SAMPLE_DECLARATIONS = String.raw`
enum Size {
  SMALL @map("it's \\ small")
  LARGE
}

type Point {
  x     Int
  label String?
  at    DateTime?
}
`;

const json = <Value>(values: fc.Arbitrary<Value>) => values.map((value) => JSON.stringify(value));
const matching = (pattern: RegExp) => json(fc.stringMatching(pattern));
const text = (maxLength: number) =>
  fc
    .oneof(
      fc.string({ unit: 'binary', maxLength }),
      fc.string({ unit: fc.constantFrom(...'\\"\'{}, '.split('')), maxLength }),
    )
    .filter((value) => !value.includes('\0'));
const instant = fc
  .date({ min: new Date('0001-01-01T00:00:00Z'), max: new Date('9999-12-31T23:59:59.999Z'), noInvalidDate: true })
  .map((date) => date.toISOString());
const microInstant = fc
  .tuple(instant, fc.stringMatching(/^(\d\d[1-9]|[1-9]00)?$/))
  .map(([millis, micros]) => millis.replace('Z', `${micros}Z`));
const timeOfDay = microInstant.map((value) => value.slice(11, -1).replace(/\.?0*$/, ''));
const decimal = (pattern: RegExp) => json(fc.stringMatching(pattern).filter((value) => !/^-[0.]*$/.test(value)));

function sample(name: string, declaration: string, canonical: fc.Arbitrary<string>): FieldSample {
  const [type = '', native] = declaration.split(' ');
  return { name, type, native, canonical };
}

export const FIELD_SAMPLES: readonly FieldSample[] = [
  sample('text', 'String', json(text(20))),
  sample('varChar', 'String @db.VarChar(5)', json(text(5))),
  sample('char', 'String @db.Char(5)', json(text(5).map((value) => value.trimEnd()))),
  sample('bit', 'String @db.Bit(3)', matching(/^[01]{3}$/)),
  sample('varBit', 'String @db.VarBit(8)', matching(/^[01]{0,8}$/)),
  sample('uuid', 'String @db.Uuid', json(fc.uuid())),
  sample('inet', 'String @db.Inet', json(fc.oneof(fc.ipV4(), fc.constantFrom('2001:db8::1', '10.0.0.0/8')))),
  sample('xml', 'String @db.Xml', json(fc.constantFrom('', 'a', '<?xml version="1.0"?><a b="&lt;">é<c/></a>'))),
  sample('boolean', 'Boolean', json(fc.boolean())),
  sample('int', 'Int', json(fc.integer())),
  sample('smallInt', 'Int @db.SmallInt', json(fc.integer({ min: -32_768, max: 32_767 }))),
  sample('oid', 'Int @db.Oid', json(fc.integer({ min: 0, max: 2 ** 32 - 1 }))),
  sample('bigInt', 'BigInt', json(fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map(String))),
  sample('float', 'Float', json(fc.double({ noNaN: true, noDefaultInfinity: true }))),
  sample('real', 'Float @db.Real', fc.stringMatching(/^-?[1-9]\.\d{5}e(-[12]?\d|[0-6])$/)),
  sample('decimal', 'Decimal', decimal(/^-?(0|[1-9]\d{0,40})(\.\d{1,40})?$/)),
  sample('price', 'Decimal @db.Decimal(6,2)', decimal(/^-?(0|[1-9]\d{0,3})\.\d\d$/)),
  sample('money', 'Decimal @db.Money', decimal(/^-?(0|[1-9]\d{0,15})\.\d\d$/)),
  sample('dateTime', 'DateTime', json(microInstant)),
  sample('timestamp', 'DateTime @db.Timestamp(6)', json(microInstant)),
  sample('millis', 'DateTime @db.Timestamptz(3)', json(instant)),
  sample('date', 'DateTime @db.Date', json(instant.map((value) => value.slice(0, 10)))),
  sample('time', 'DateTime @db.Time', json(timeOfDay)),
  sample('zonedTime', 'DateTime @db.Timetz', json(timeOfDay.map((value) => `${value}Z`))),
  sample(
    'bytes',
    'Bytes',
    json(fc.uint8Array({ maxLength: 200, size: 'max' }).map((b) => Buffer.from(b).toString('base64'))),
  ),
  sample('json', 'Json', json(fc.dictionary(text(5), fc.oneof(text(5), fc.integer(), fc.array(fc.boolean()))))),
  sample('jsonText', 'Json @db.Json', json(fc.array(fc.oneof(text(5), fc.constant(null))))),
  sample('size', 'Size', json(fc.constantFrom('SMALL', 'LARGE'))),
  sample('point', 'Point', json(fc.record({ x: fc.integer(), label: text(5), at: instant }, { requiredKeys: ['x'] }))),
];

/** For each sample, an optional field of its name and a list field such as `intList`. */
export const SAMPLE_FIELDS = FIELD_SAMPLES.flatMap(({ name, type, native = '' }) => [
  `${name} ${type}? ${native}`,
  `${name}List ${type}[] ${native}`,
]).join('\n');

const NEAR_MISSES = [
  /^[+-]?\d{0,25}\.?\d{0,8}([eE][+-]?\d{1,4})?$/,
  /^(0000|0001|1900|2024|9999)-(00|01|02|12|13)-(00|01|29|31)([Tt ](00|23|24):(00|59|60)(:(00|59|60)(\.\d{1,8})?)?([Zz]|[+-](00|15|23)(:?(00|59))?)?)?$/,
  /^(00|23|24):(00|59)(:(00|60)(\.\d{1,8})?)?(Z|[+-](00|15|23):59)?$/,
  /^(0|00|1|255|256)(\.(0|01|255)){2,4}(\/(0|08|32|33))?$/,
  /^([0-9a-f]{0,5}:){2,8}(1\.2\.3\.0?4|f)?(\/(0|128|129))?$/,
  /^[A-Za-z01+/_ -]{0,8}={0,3}$/,
  /^(<a>|<\/a>|<x:b c="1"( c='2')?\/>|<!--|-->|-|<!\[CDATA\[|\]\]>|<\?(xml|p) |\?>|&(amp|nbsp|#0|#65|#xD800);|&|t){0,4}$/,
];

/** Text at and just past the edges of some field type. */
export const awkwardText = fc.oneof(
  ...NEAR_MISSES.map((pattern) => fc.stringMatching(pattern)),
  fc.constantFrom('', ' ', '\0', '\ud800', 'NaN', 'Infinity', 'null', 'true', 'now', 'SMALL', '{}', '%', '__proto__'),
);

/** JSON texts of every kind, most of them wrong for any one field. */
export const awkwardJson = fc.oneof(
  { weight: 8, arbitrary: json(awkwardText) },
  { weight: 2, arbitrary: fc.stringMatching(/^-?(0|[1-9]\d{0,22})(\.\d{1,9})?(e-?\d{1,4})?$/) },
  { weight: 1, arbitrary: json(fc.jsonValue({ maxDepth: 2 })) },
  { weight: 1, arbitrary: json(fc.dictionary(awkwardText, awkwardText, { maxKeys: 2 })) },
);
