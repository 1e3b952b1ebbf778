import { readFileSync } from 'node:fs';
import { checkSchema, compileSchema, formatSchema, modelNamed, parseCondition } from '#schema';

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const schemasIn = (page: string) => [...page.matchAll(/```prisma\n(.*?)```/gs)].map(([, source]) => source!);
const reference = read('docs/schema.md');
const expressions = read('docs/expressions.md');

test.each([...schemasIn(reference), ...schemasIn(expressions), read('examples/starter.terrace')])(
  'example schema %# is clean and formatted',
  (source) => {
    expect(checkSchema(source).diagnostics).toEqual([]);
    expect(formatSchema(source)).toBe(source);
  },
);

test('every example expression checks', () => {
  const schema = compileSchema(schemasIn(expressions)[0]!);
  const tables = expressions.slice(expressions.indexOf('## Forms'), expressions.indexOf('## Null'));
  const examples = [...tables.matchAll(/^\| `(.*?)` \|/gm)].map(([, text]) => text!);
  expect(examples.length).toBeGreaterThan(20);
  for (const text of examples) expect(parseCondition(schema, modelNamed(schema, 'Post'), text).text).toBe(text);
});
