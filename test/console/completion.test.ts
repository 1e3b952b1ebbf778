import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { checkSchema } from '#schema';
import { attributesAt, type Place } from '../../apps/console/schema/language/attributes.ts';
import { suggestInCondition } from '../../apps/console/schema/language/suggest-expression.ts';
import { suggest } from '../../apps/console/schema/language/suggest.ts';
import { Vocabulary } from '../../apps/console/schema/language/vocabulary.ts';
import * as words from '../../apps/console/schema/language/words.ts';
import * as signatures from '../../libs/schema/check/signatures.ts';

const STARTER = readFileSync('examples/starter.terrace', 'utf8');

/** `¦` is the cursor. The text follows the starter schema. */
function offered(text: string) {
  const source = `${STARTER}\n${text}`;
  return suggest(source.replace('¦', ''), source.indexOf('¦'))?.options.map(({ label }) => label) ?? [];
}

const note = (line: string) =>
  `model Note {\n  @use(Stamps)\n  id Int @id\n  ticketId Int\n  ticket Ticket @relation(fields: [ticketId], references: [id])\n  ${line}\n}`;

test.each<[text: string, has: string[], lacks?: string[]]>([
  ['mo¦', ['model', 'mutation procedure'], ['String']],
  [note('body ¦'), ['String', 'Status', 'Environment', 'Ticket'], ['@id']],
  [note('type St¦'), ['String'], ['model']],
  ['type Point {\n  x ¦\n}', ['Float'], ['Ticket']],
  [note('body String @¦'), ['@email', '@length', '@db.VarChar'], ['@range', '@relation', '@@index', '@db.Date']],
  [note('size Int? @default(1) @¦'), ['@range', '@version'], ['@email']],
  [note('tags Int[] @¦'), ['@length']],
  [note('label Label @¦'), ['@relation'], ['@default']],
  [note('@¦'), ['@@allow', '@use'], ['@id', '@@cron']],
  [note('@use(¦)'), ['Stamps']],
  [note('state Status @default(¦)'), ['OPEN', 'SOLVED'], ['now', 'auth']],
  [note('by String @default(¦)'), ['uuid', 'auth'], ['autoincrement']],
  [note('by Int @default(auth().¦)'), ['customerId']],
  [note('body String @length(min: 1, ¦)'), ['max:', 'message:'], ['min:']],
  [note('label Label @relation(fields: [¦'), ['ticketId', 'createdAt'], ['ticket', 'name']],
  [note('label Label @relation(fields: [id], references: [¦])'), ['name'], ['ticketId']],
  [note('label Label @relation(fields: [id], onDelete: ¦)'), ['Cascade']],
  [note('@@index([id, ¦])'), ['ticketId'], ['id']],
  [note('@@index([id(sort: ¦)])'), ['Desc']],
  [note('@@emit(created, ¦)'), ['updated']],
  [note('@@allow("read,¦")'), ['create', 'post-update']],
  [note('body String @allow("¦")'), ['read'], ['delete']],
  [note('@@allow("read", ¦)'), ['ticket', 'createdAt', 'auth', 'hasRole'], ['before', 'this']],
  [note('@@allow("post-update", ¦)'), ['before']],
  [note('@@allow("post-update", before().¦)'), ['ticketId']],
  [note('@@check(¦)'), ['id', 'lower'], ['ticket', 'auth', 'now']],
  [note('@@allow("read", id == auth().¦)'), ['id', 'email', 'customerId'], ['ticket']],
  [note('@@allow("read", ticket.customer.¦)'), ['billingEmail']],
  [note('@@allow("read", ticket.¦)'), ['deletedAt']],
  [note('@@allow("read", ticket.status == ¦)'), ['OPEN'], ['id']],
  [note('@@allow("read", ticket.status in [OPEN, ¦])'), ['WAITING']],
  [note('@@allow("read", id == Status.¦)'), ['OPEN']],
  [note('@@allow("read", ticket.replies?[¦])'), ['internal', 'this']],
  [note('@@allow("read", ticket.replies?[internal && this.¦])'), ['ticketId'], ['internal']],
  [note('@@allow("read", ticket.replies?[internal] && ¦)'), ['ticket'], ['internal']],
  [note('@@allow("read", exists(¦))'), ['Label'], ['id']],
  [note('@@allow("read", exists(Label, ¦))'), ['name']],
  [note('@@allow("read", hasRole("¦"))'), ['agent', 'manager']],
  [note('@@allow("read", hasPerm("¦"))'), ['note.read']],
  [note('@@allow("read",\n    id == 1 ||\n    ¦)'), ['ticket']],
  [note('@@index([id\n  @@allow("read", ¦)'), ['hasRole']],
  ['enum Size {\n  SMALL @¦\n}', ['@renamed_from'], ['@id']],
  ['role lead {\n  ¦\n}', ['inherits', 'permissions']],
  ['role lead {\n  inherits = [¦]\n}', ['agent'], ['lead']],
  ['procedure close(id: ¦', ['Int', 'Status'], ['Ticket']],
  ['procedure close(id: Int): ¦', ['Ticket']],
  ['procedure close(note: String @¦)', ['@length'], ['@unique', '@range']],
  ['mutation procedure close(reason: String) {\n  @@allow(¦)\n}', ['reason', 'hasRole']],
  ['job tidy {\n  @@¦\n}', ['@@cron'], ['@@allow']],
  ['job tidy {\n  @@on(Ticket.¦)\n}', ['created']],
  ['job tidy {\n  @@on(Ticket.created, where: ¦)\n}', ['priority']],
  ['model Broken {\n  id Int\n\nmodel Next {\n  broken ¦\n}', ['Broken', 'Next']],
])('%j', (text, has, lacks = []) => {
  const labels = offered(text);
  expect(labels).toEqual(expect.arrayContaining(has));
  expect(labels.filter((label) => lacks.includes(label))).toEqual([]);
});

test.each([
  '// mo¦',
  'model No¦',
  note('bo¦'),
  note('/* @¦ */'),
  note('body String @default("¦")'),
  note('@@allow("read", id ¦)'),
  note('@@allow("read", ticket.replies.¦)'),
])('nothing is offered in %j', (text) => {
  expect(offered(text)).toEqual([]);
});

test('a condition by itself is completed for its model, from the start of the word', () => {
  const found = suggestInCondition('priority > 1 && customer.na', 27, Vocabulary.of(STARTER), 'Ticket');
  expect(found).toMatchObject({
    from: 25,
    options: expect.arrayContaining([{ label: 'name', kind: 'property', detail: 'String' }]),
  });
});

test.each<[Place, keyof typeof signatures]>([
  ['scalar', 'SCALAR_FIELD'],
  ['relation', 'RELATION_FIELD'],
  ['member', 'SHAPE_MEMBER'],
  ['claim', 'CLAIM'],
  ['value', 'ENUM_VALUE'],
  ['model', 'MODEL'],
  ['enum', 'ENUM'],
  ['procedure', 'PROCEDURE'],
  ['job', 'JOB'],
])("the attributes of a %s are the checker's", (place, table) => {
  // These two are read for Prisma's sake, and only draw a warning.
  const known = Object.entries({ ...signatures }[table]).filter(([name]) => !['@@fulltext', '@@schema'].includes(name));
  expect(Object.fromEntries(attributesAt(place).map(({ name, parameters }) => [name, parameters]))).toEqual(
    Object.fromEntries(known.map(([name, { parameters }]) => [name, parameters])),
  );
});

test('every block, column type and default that is offered passes the checker', () => {
  const filled = (template = '') => template.replaceAll(/\$\{(.*?)\}/g, '$1');
  const fields = [
    ...[...words.NATIVE_TYPES].flatMap(([type, names]) => names.map((name) => `${type} @db.${name}`)),
    ...[...words.DEFAULTS].flatMap(([type, values]) =>
      values.map(({ label, template = label }) => `${type} @default(${filled(template)})`),
    ),
  ];
  const sources = [
    ...words.BLOCKS.filter(({ label }) => !['enum', 'type'].includes(label)).map(({ template }) => filled(template)),
    ...fields.map((field) => `model A {\n id Int @id\n value ${field}\n}`),
  ];
  expect(sources.filter((source) => !checkSchema(source).schema)).toEqual([]);
});

test('the names in a source are those that the checker finds', () => {
  const vocabulary = Vocabulary.of(STARTER);
  for (const { name, fields } of checkSchema(STARTER).schema!.models.values()) {
    const found = vocabulary.fields(vocabulary.find('model', name)).map((field) => field.name);
    expect(found.sort()).toEqual([...fields.keys()].sort());
  }
});

test('any damage to a source still gives suggestions that start at or before the cursor', () => {
  const place = fc.nat(STARTER.length);
  const junk = fc.string({ unit: fc.constantFrom(...'{}()[]"@.,:/*\n a'.split('')), maxLength: 6 });
  const property = fc.property(place, fc.nat(80), junk, (at, cut, typed) => {
    const position = at + typed.length;
    const found = suggest(STARTER.slice(0, at) + typed + STARTER.slice(at + cut), position);
    expect(found?.from ?? 0).toBeLessThanOrEqual(position);
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});
