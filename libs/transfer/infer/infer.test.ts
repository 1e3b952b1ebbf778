import fc from 'fast-check';
import { compileSchema, modelNamed, scalarNamed } from '#schema';
import { parseInput, stringifyJson } from '#values';
import { bytesOf } from '../files.fixture.ts';
import { openSource } from '../source.ts';
import { inferModel } from './infer.ts';

const linesOf = async (content: string, name = 'things', options = {}) =>
  (await inferModel(bytesOf(content), name, options)).source
    .trim()
    .split('\n')
    .map((line) => line.trim().replaceAll(/ +/g, ' '));

test('each column gets the narrowest type that all of it fits', async () => {
  const file = `Report
Thing ID;Post code;Net price;big;ratio;OK?;Born;SEEN_AT;opens;uuid;tags;extra;Note;2024;#
1;0171;1.234,5;1;1;yes;13/01/1990;2025-03-04;9:00;123e4567-e89b-42d3-a456-426614174000;["a"];{"a":1};;1;a
2;1000;2;9007199254740993;1e-3;no;02/03/1991;2025-03-04 10:00;10:30;123e4567-e89b-42d3-a456-426614174001;[];[1];;;7`;
  expect(await linesOf(file)).toEqual([
    'model Things {',
    'thingId Int @id @default(autoincrement())',
    'postCode String',
    'netPrice Decimal',
    'big BigInt',
    'ratio Float',
    'ok Boolean',
    'born DateTime @db.Date',
    'seenAt DateTime',
    'opens DateTime @db.Time',
    'uuid String @db.Uuid',
    'tags String[]',
    'extra Json',
    'note String?',
    'field2024 Int? @map("2024")',
    'column String @map("#")',
    '}',
  ]);
});

test.each([
  ['too long for a name', `${'How satisfied were you with it? '.repeat(10)},b\n1,2`],
  ['long, and like another but for its punctuation', `${'-'.repeat(70)}b,b\n1,2`],
  ['a sign, beside a column with none', '#,,%\n1,,2'],
  ["one of PostgreSQL's own, and like another", 'xmin,xmin!\n1,2'],
  ['like another but for a space', '{" b":1,"b":2}'],
])('a header that is %s finds its field again', async (_, content) => {
  const bytes = bytesOf(content);
  const schema = compileSchema((await inferModel(bytes, 'Survey', {})).source);
  const model = modelNamed(schema, 'Survey');
  const importer = { schema, principal: { kind: 'service', id: 'key' }, signal: new AbortController().signal };
  const values = [];
  for await (const rows of (await openSource(importer, { bytes, dataset: { model } }, {})).read())
    values.push(...rows.flatMap((row) => [...model.fields.keys()].map((field) => row.values[field])));
  expect(values.map((value) => value && stringifyJson(value))).toEqual([undefined, '1', '2']);
});

test('a key is added unless a column is one', async () => {
  expect(await linesOf('{"id":1}\n{"id":1,"a":{"b":1}}', 'json')).toEqual([
    'model JsonRecord {',
    'rowId Int @id @default(autoincrement())',
    'id Int',
    'a Json?',
    '}',
  ]);
});

test('what an import would refuse, it refuses in the same words', async () => {
  await expect(linesOf('day\n03/04/2025')).rejects.toThrow('dateOrder=dmy');
  expect(await linesOf('day\n03/04/2025', 'a', { dateOrder: 'dmy' })).toContain('day DateTime @db.Date');
  expect(await linesOf('day\n03/04/2025\nsoon')).toContain('day String');
  await expect(linesOf('who,paid\nAnn,1\nBo,2\nTotal,3')).rejects.toThrow('lastRow=3');
  expect(await linesOf('who,paid\nAnn,1\nBo,2\nTotal,3', 'a', { lastRow: 4 })).toContain('paid Int');
  expect(await linesOf('who,paid\nAnn,1\nBo,2\nTotal,4')).toContain('paid Int');
  await expect(linesOf('name,,b\nAnn,\0,2')).rejects.toThrow('cannot hold the NUL');
  await expect(linesOf('a,,column2\n1,,2')).rejects.toThrow('Rename or remove one');
  await expect(linesOf('a,a\n1,2')).rejects.toThrow('Two columns');
});

test('only a column that is drafted as numbers says what the point in another means', async () => {
  expect(await linesOf('amount;rate\n1.234;1.5')).toContain('amount Decimal');
  await expect(linesOf('amount;code\n1.234;01.5')).rejects.toThrow('decimal=point');
  await expect(linesOf('amount;rate\n1.234;1.5', 'a', { ignore: ['rate'] })).rejects.toThrow('decimal=point');
});

test('a header that cannot be told, or cannot be stored, is refused', async () => {
  await expect(linesOf('\nu,xml\nxml')).rejects.toThrow('Row 2 or row 3 could be the header');
  await expect(linesOf('\n\0')).rejects.toThrow('cannot hold the NUL');
});

test('a file that an import would split in another way is refused', async () => {
  await expect(linesOf('a,a;a;a;a\n1,2')).rejects.toThrow('Say which with delimiter');
  await expect(linesOf(',a\na,a')).rejects.toThrow('Row 2 or row 1 could be the header');
});

test('a sign that only looks like a number is left out of a name', async () => {
  expect(await linesOf('\u3254,b\u3254\n1,2')).toEqual(
    expect.arrayContaining(['column Int @map("\u3254")', 'b Int @map("b\u3254")']),
  );
});

test('arrays among nulls are not drafted as a list, which could not hold the nulls', async () => {
  expect(await linesOf('{"sizes":["s"]}\n{"sizes":null}')).toContain('sizes Json?');
});

test('the draft compiles, and takes every cell of its file', async () => {
  const header = fc.constantFrom(
    'id',
    'ID',
    'Name',
    'name',
    'a b',
    'a_b',
    'Größe',
    '价格',
    '%',
    '1st',
    'price $',
    'price €',
    'model',
    '__proto__',
    'say "x"',
  );
  const cell = fc.constantFrom(
    '',
    '1',
    '2',
    '007',
    '1.234',
    '2.5',
    'yes',
    '2025-03-04',
    '13/01/2025',
    '10:00',
    '[1]',
    '{}',
    'text',
    '1e3',
    '99999999999',
  );
  const file = fc
    .uniqueArray(header, { minLength: 1, maxLength: 5 })
    .chain((names) =>
      fc.tuple(
        fc.constant(names),
        fc.array(fc.array(cell, { minLength: names.length, maxLength: names.length }), { maxLength: 3 }),
      ),
    )
    .map(([names, rows]) => [names, ...rows].map((cells) => cells.join(',')).join('\n'));
  const property = fc.asyncProperty(file, async (content) => {
    const { source, model: name, rows } = await inferModel(bytesOf(content), 'thing', {});
    const schema = compileSchema(source);
    const model = modelNamed(schema, name);
    const importer = {
      schema,
      principal: { kind: 'service', id: 'key' },
      signal: new AbortController().signal,
    } as const;
    let count = 0;
    for await (const records of (
      await openSource(importer, { bytes: bytesOf(content), dataset: { model } }, {})
    ).read()) {
      for (const { values, errors } of records) {
        expect(errors).toBeUndefined();
        for (const [field, json] of Object.entries(values))
          expect(parseInput(schema, scalarNamed(model, field), json)).toHaveProperty('value');
        count++;
      }
    }
    expect(count).toBe(rows);
  });
  await fc.assert(property, { seed: 3, numRuns: 150 });
});
