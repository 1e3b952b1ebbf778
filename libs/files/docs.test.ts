import { readFileSync } from 'node:fs';
import { checkSchema, formatSchema } from '#schema';

const page = readFileSync('docs/files.md', 'utf8');

test('the example schema is clean and formatted', () => {
  const source = /```prisma\n(.*?)```/s.exec(page)![1]!;
  expect([checkSchema(source).diagnostics, formatSchema(source)]).toEqual([[], source]);
});
