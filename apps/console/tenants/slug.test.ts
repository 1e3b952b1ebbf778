import { slugOf } from './slug.ts';

test.each([
  ['Acme Support', 'acme-support'],
  ["  Café d'Été — 2030! ", 'cafe-dete-2030'],
  ['xn--shop', 'xn-shop'],
  ['商店', ''],
  [`${'a'.repeat(62)} b`, 'a'.repeat(62)],
])('%j suggests %j', (name, slug) => {
  expect(slugOf(name)).toBe(slug);
});
