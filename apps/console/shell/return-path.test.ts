import { returnPath, withReturn } from './return-path.ts';

const roundTrip = (next) => returnPath(withReturn('', next));

test('a page of the console comes back with its query', () => {
  expect(roundTrip('/t/shop/data/post?sort=-id&where=a%26b')).toBe('/t/shop/data/post?sort=-id&where=a%26b');
});

test.each([
  'https://example.com/',
  '//example.com',
  '/\\example.com',
  '/\t/example.com',
  '/.//example.com',
  '//',
  'javascript:void 0',
])('%j leads nowhere', (next) => {
  expect(roundTrip(next)).toBeUndefined();
});
