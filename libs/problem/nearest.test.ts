import { nearest } from './nearest.ts';

test.each([
  ['Itn', 'Int'],
  ['Strng', 'String'],
  ['created_at', 'createdAt'],
  ['Tin', undefined],
  ['colour', undefined],
])('%s is taken for %s', (name, meant) => {
  expect(nearest(name, ['Int', 'String', 'createdAt'])).toBe(meant);
});
