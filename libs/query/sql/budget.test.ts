import { compileSchema, modelNamed } from '#schema';
import { DRAFTED_LENGTH } from '../limits.ts';
import { visible } from '../policy/row-policy.ts';
import { ANONYMOUS } from '../principal.ts';
import { compile } from './builder.ts';
import { newRow } from './row.ts';

const RULE_LENGTH = 10_000;
const schema = compileSchema(`
model Post {
  id    Int    @id
  title String
  @@allow("read", title == "${'a'.repeat(RULE_LENGTH)}")
}`);

test('a statement that repeats a long policy is refused before it has been written out', () => {
  let repeats = 0;
  const write = (sql) =>
    Array.from({ length: 10_000 }, () => {
      repeats++;
      return visible(sql, newRow(sql, modelNamed(schema, 'Post')));
    }).join();

  expect(() => compile(schema, ANONYMOUS, write)).toThrow('statementLength');
  expect(repeats).toBeLessThanOrEqual(DRAFTED_LENGTH / RULE_LENGTH + 1);
});
