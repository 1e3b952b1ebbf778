import { readFileSync } from 'node:fs';
import { STATUS_OF } from './codes.ts';

test('the manual lists every code under its status, and no other', () => {
  const rows = [...readFileSync('docs/errors.md', 'utf8').matchAll(/^\| (\d{3}) \| (.*) \|$/gm)];
  const listed = rows.flatMap(([, status, codes]) =>
    codes.split(', ').map((code) => [code.slice(1, -1), Number(status)]),
  );
  expect(Object.fromEntries(listed)).toEqual(STATUS_OF);
});
