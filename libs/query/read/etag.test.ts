import { entityTag, isUnchanged, statesOf } from './etag.ts';

test('tags of one state differ by body, and give that state back', () => {
  const tags = [entityTag('{"a":1}', '7'), entityTag('{"a":1,"b":2}', '7')];
  expect(isUnchanged(tags[0], tags[1]!)).toBe(false);
  expect(statesOf(tags.join(', '))).toEqual(['7', '7']);
});

test('a whole record without a version has one tag, whether or not its state was selected', () => {
  const tag = entityTag('{}');
  expect(entityTag('{}', statesOf(tag)[0])).toBe(tag);
});

test.each([
  ['*', '*'],
  ['"3"', ['3']],
  ['3', ['3']],
  ['W/"-3"', ['-3']],
])('If-Match: %s', (header, states) => {
  expect(statesOf(header)).toEqual(states);
});
