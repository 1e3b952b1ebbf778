import fc from 'fast-check';
import { BUCKETS, MEASURE_NAMES, operatorsOf } from '#query';
import { compileSchema, scalarsOf, type Model, type ScalarField } from '#schema';
import {
  awkwardJson,
  awkwardText,
  FIELD_SAMPLES,
  SAMPLE_DECLARATIONS,
  SAMPLE_FIELDS,
} from '../../database/values/field-types.fixture.ts';

export const SOURCE = `${SAMPLE_DECLARATIONS}
model Sample {
  id       Int      @id @default(autoincrement())
  ${SAMPLE_FIELDS}
  ownerId  String?  @default(auth().id)
  note     String?  @unique @allow("read", ownerId == auth().id)
  revision Int      @version
  parentId Int?
  parent   Sample?  @relation("Tree", fields: [parentId], references: [id])
  children Sample[] @relation("Tree")
  parts    Part[]
  tags     Tag[]
  @@allow("read", true)
  @@allow("all", ownerId == auth().id)
  @@check(smallInt != 13, "Unlucky.")
  @@search([text, varChar])
  @@soft_delete
}
model Part {
  sampleId Int
  text     String
  int      Int    @default(1) @range(min: 0)
  sample   Sample @relation(fields: [sampleId], references: [id], onDelete: Cascade)
  @@id([sampleId, text])
  @@allow("all", sample.ownerId == auth().id)
}
model Tag {
  id      BigInt   @id @default(autoincrement())
  text    String?  @unique @trim @lower
  samples Sample[]
  @@allow("all", auth() != null)
}`;

export interface RandomRequest {
  readonly method: string;
  readonly path: string;
  /** JSON, as a rule. */
  readonly body?: string;
}

const schema = compileSchema(SOURCE);
const pick = fc.constantFrom;
const encode = (text: string) => encodeURIComponent(text.toWellFormed());
const joined = (items: fc.Arbitrary<string>, maxLength: number, separator = ',', minLength = 0) =>
  fc.array(items, { minLength, maxLength }).map((all) => all.join(separator));

/** A request that is wrong in every part is refused at the first, and shows nothing about the rest. */
const mostly = <Value>(usual: fc.Arbitrary<Value>, rare: fc.Arbitrary<Value>) =>
  fc.oneof({ weight: 9, arbitrary: usual }, { weight: 1, arbitrary: rare });

function text(strings: TemplateStringsArray, ...parts: fc.Arbitrary<string>[]): fc.Arbitrary<string> {
  return fc.tuple(...parts).map((values) => String.raw(strings, ...values));
}

function valueOf({ name, sqlType }: ScalarField): fc.Arbitrary<string> {
  const known = FIELD_SAMPLES.find((sample) => [sample.name, `${sample.name}List`].includes(name))?.canonical;
  return mostly(known ?? (sqlType === 'text' ? pick('"a"', '"b"') : pick('1', '2', '3')), awkwardJson);
}

function bodyOf(model: Model, isPatch: boolean): fc.Arbitrary<string> {
  const members = scalarsOf(model).map((field) => {
    const value = field.list ? text`[${joined(valueOf(field), 2)}]` : valueOf(field);
    const operation = pick('increment', 'decrement', 'multiply', 'divide');
    const arithmetic = text`{"${operation}":${fc.oneof(value, pick('0', '2', '-1', '1e300'))}}`;
    const isNumber = field.type.kind === 'scalar' && /Int|Float|Decimal/.test(field.type.scalar) && !field.list;
    return text`"${pick(field.name)}":${isPatch && isNumber ? fc.oneof(value, arithmetic) : mostly(value, pick('null'))}`;
  });
  const nested = text`"${pick('parent', 'children', 'parts', 'tags', 'sample', '__proto__')}":${fc.oneof(pick('{}', '[{}]', '[{"text":"a"},{"text":"b"}]'), awkwardJson)}`;
  const key = model.name === 'Part' && !isPatch ? pick('"sampleId":1,"text":"a",', '"text":"z",') : pick('');
  return mostly(text`{${key}${joined(mostly(fc.oneof(...members), nested), 3, ',', 1)}}`, awkwardJson);
}

function parametersOf(model: Model) {
  const fields = scalarsOf(model);
  const path = text`${mostly(pick(''), pick('parent.', 'children.', 'sample.', 'tags.'))}${pick(...fields.map(({ name }) => name))}`;
  const filter = fc.oneof(
    ...fields.map((field) => {
      const bare = valueOf(field).map((json) => encode(json.startsWith('"') ? JSON.parse(json) : json));
      const operator = mostly(pick<string[]>(...operatorsOf(field)), pick('has', 'gt', 'icontains', 'in', 'x'));
      return text`${mostly(pick(''), pick('parent.', 'children.', 'sample.'))}${pick(field.name)}__${operator}=${mostly(bare, pick('true', '1,2', '%', '%00'))}`;
    }),
  );
  const comparator = pick('==', '!=', '<', '>=');
  const comparison = fc.oneof(
    fc.oneof(...fields.map((field) => text`${pick(field.name)} ${comparator} ${valueOf(field)}`)),
    text`${path} ${comparator} ${fc.oneof(path, pick('null', 'now()', 'auth().id', 'SMALL', '0.5'))}`,
    text`${pick('int', 'oid', 'bigInt', 'real', 'money', 'price')} ${pick('+', '*', '/', '%')} ${pick('0', 'int', 'float', 'decimal', '1e300')} > 1`,
    text`${pick('contains', 'startsWith')}(${pick('lower', 'concat', 'coalesce', '')}(${joined(path, 2, ',', 1)}), "a")`,
    text`${path} in ${fc.oneof(path, text`[${awkwardJson}]`)}`,
  );
  const where = mostly(
    text`${pick('', '', '!', 'id > 0 && ')}(${comparison})`,
    text`children${pick('?', '!', '^')}[${comparison}]`,
  );
  const relation = pick('parent', 'children', 'parts', 'tags', 'tags.samples', 'parts.sample', 'sample', 'samples');
  const count = mostly(pick('0', '1', '2'), pick('-1', '1e3', '9'.repeat(30), ''));
  const sort = joined(text`${pick('', '-')}${path}`, 3);
  const selection = fc.oneof(
    text`include=${relation}`,
    text`fields=${joined(path, 3)}`,
    text`include=children&${fc.oneof(text`sort[children]=${sort}`, text`limit[children]=${count}`, text`where[children]=${where.map(encode)}`)}`,
  );
  const condition = fc.oneof(filter, filter, text`where=${where.map(encode)}`, text`search=${awkwardText.map(encode)}`);
  const paging = fc.oneof(
    text`sort=${sort}&limit=1`,
    text`${pick('limit', 'offset')}=${count}`,
    pick('count=true', 'trash=true'),
  );
  const grouping = fc.oneof(
    text`groupBy=${path}${mostly(pick(''), pick(...BUCKETS.map((bucket) => `__${bucket}`)))}`,
    text`${pick(...MEASURE_NAMES)}=${path}`,
    text`sum=${pick('int', 'float', 'money', 'oid')}&having=${pick('count>1', 'sum.int/0>1', 'sum.float>1e308')}`,
  );
  const noise = text`${fc.oneof(awkwardText.map(encode), pick('cursor', 'where', 'sort', 'onConflict', 'fields[]'))}=${awkwardText.map(encode)}`;
  const query = (...kinds: fc.Arbitrary<string>[]) => joined(mostly(fc.oneof(...kinds), noise), 2, '&');
  return {
    list: query(condition, condition, paging, selection),
    bulk: text`${condition}&${pick('id__gt=3', 'int=1')}`,
    record: mostly(pick(''), query(selection)),
    create: fc.oneof(
      pick(''),
      query(selection, pick('onConflict=id', 'onConflict=note', 'onConflict=text', 'onConflict=sampleId,text')),
    ),
    aggregate: text`${grouping}&${query(grouping, condition)}`,
  };
}

function requestsOn(model: Model, weight: number) {
  const query = parametersOf(model);
  const route = mostly(pick(model.route), pick(model.route, 'nothing', 'constructor', '%00'));
  const anyId = fc.oneof(pick('1', '1,a', ',', '%E0', '9'.repeat(30)), awkwardText.map(encode));
  const id = mostly(model.key.length > 1 ? pick('1,a', '2,a') : pick('1', '2', '3', '4', '5', '6'), anyId);
  const relation = pick(...model.fields.keys()).filter((name) => model.fields.get(name)?.kind === 'relation');
  const [whole, patch] = [bodyOf(model, false), bodyOf(model, true)];
  const request = (method: string, path: fc.Arbitrary<string>, body?: fc.Arbitrary<string>) => ({
    weight,
    arbitrary: fc.record({ method: pick(method), path, body: body ?? fc.constant(undefined) }),
  });
  const record = text`/api/${route}/${id}`;
  const link = text`${record}/${relation}/${fc.oneof(id, anyId)}`;
  const list = request('GET', text`/api/${route}?${query.list}`);
  return {
    reads: [
      { ...list, weight: weight * 5 },
      request('GET', text`${record}?${query.record}`),
      request('GET', text`${record}/${relation}?${query.list}`),
      request('GET', link),
      { ...request('GET', text`/aggregate/${route}?${query.aggregate}`), weight: weight * 3 },
      request('GET', text`/history/${route}/${id}?${mostly(pick('', 'limit=1'), text`cursor=${anyId}`)}`),
    ],
    writes: [
      request('POST', text`/api/${route}?${query.create}`, whole),
      request('POST', text`/api/${route}?${query.create}`, text`[${joined(whole, 3)}]`),
      request('PUT', text`${record}?${query.record}`, whole),
      { ...request('PATCH', text`${record}?${query.record}`, patch), weight: weight * 3 },
      request('PATCH', text`/api/${route}?${query.bulk}`, patch),
      request('DELETE', fc.oneof(text`/api/${route}/${pick('5', '6', '2,a')}`, text`/api/${route}?${query.bulk}`)),
      request('POST', text`/restore/${route}/${id}`),
      request('POST', text`${record}/${relation}`, fc.oneof(pick('{}', '{"text":"n"}', '[{}]'), whole)),
      request('PUT', link),
      request('DELETE', link),
    ],
  };
}

const kinds = [...schema.models.values()].map((model) => requestsOn(model, model.name === 'Sample' ? 6 : 1));
const reads = fc.oneof(...kinds.flatMap((kind) => kind.reads));
const writes = fc.oneof(...kinds.flatMap((kind) => kind.writes));
const operation = writes.map(
  ({ method, path, body }) => `{"method":"${method}","path":${JSON.stringify(path)}${body ? `,"body":${body}` : ''}}`,
);
const batch = fc.record({
  method: pick('POST'),
  path: pick('/batch'),
  body: text`{"operations":[${joined(mostly(operation, awkwardJson), 2, ',', 1)}]}`,
});
const signIn = fc.record({
  method: pick('POST', 'GET'),
  path: pick('/auth/login', '/auth/refresh', '/auth/logout', '/auth/me', '/openapi.json?tag=%00'),
  body: text`{"${pick('email', 'refreshToken')}":${awkwardJson}}`,
});

export const randomRequest: fc.Arbitrary<RandomRequest> = fc.oneof(
  { weight: 20, arbitrary: reads },
  { weight: 16, arbitrary: writes },
  { weight: 3, arbitrary: batch },
  { weight: 1, arbitrary: signIn },
);

const HEADER_NAMES = [
  'if-match',
  'if-none-match',
  'idempotency-key',
  'accept-encoding',
  'content-type',
  'authorization',
  'origin',
  'x-request-id',
  'x-tenant',
];

export const randomHeaders: fc.Arbitrary<Record<string, string>> = mostly(
  fc.constant({}),
  fc.dictionary(
    pick(...HEADER_NAMES),
    fc.oneof(pick('*', '"1"', 'W/"', 'br', 'Bearer a.b.c', 'é', 'k'.repeat(300)), fc.stringMatching(/^[!-~]{0,12}$/)),
    { maxKeys: 2 },
  ),
);
