import { readFileSync } from 'node:fs';
import { checkSchema, formatSchema } from '#schema';
import * as limits from './limits.ts';

const page = readFileSync('docs/files.md', 'utf8');

test('the example schema is clean and formatted', () => {
  const source = /```prisma\n(.*?)```/s.exec(page)![1]!;
  expect([checkSchema(source).diagnostics, formatSchema(source)]).toEqual([[], source]);
});

test.each(Object.values(limits).filter((limit) => typeof limit === 'object' && 'max' in limit))(
  'the limit $name is documented',
  ({ name, max }) => {
    expect(page).toContain(`| \`${name}\` | ${max.toLocaleString('en')} `);
  },
);
