import { generateId } from './generate-id.ts';

test.each([
  ['uuid4', /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/],
  ['uuid7', /^[\da-f]{8}-[\da-f]{4}-7[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/],
  ['cuid1', /^c[\da-z]{24}$/],
  ['cuid2', /^[a-z][\da-z]{23}$/],
  ['ulid', /^[\dA-HJKMNP-TV-Z]{26}$/],
  ['nanoid', /^[\w-]{21}$/],
] as const)('%s ids have their form and differ', (format, form) => {
  const ids = Array.from({ length: 50 }, () => generateId({ format }));
  expect(ids.filter((id) => !form.test(id))).toEqual([]);
  expect(new Set(ids).size).toBe(ids.length);
});

test.each(['uuid7', 'ulid'] as const)('%s ids sort in the order that they were made', (format) => {
  const ids = Array.from({ length: 500 }, () => generateId({ format }));
  expect(ids.toSorted()).toEqual(ids);
});

test('a nanoid takes a length', () => {
  expect(generateId({ format: 'nanoid', length: 8 })).toHaveLength(8);
});
