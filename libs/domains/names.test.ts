import fc from 'fast-check';
import { canonicalDomain, reservedNames } from './names.ts';

test.each([
  ['API.Example.test', 'api.example.test'],
  ['api.example.test.', 'api.example.test'],
  ['bücher.test', 'xn--bcher-kva.test'],
  ['BU\u0308CHER.test', 'xn--bcher-kva.test'],
  ['straße.test', 'xn--strae-oqa.test'],
  ['ｓｈｏｐ。test', 'shop.test'],
  ['пример.испытание', 'xn--e1afmkfd.xn--80akhbyknj4f'],
])('%s is %s', (text, name) => {
  expect(canonicalDomain(text)).toBe(name);
});

test.each([
  '',
  'shop',
  'https://shop.test',
  'shop.test/path',
  'shop.test:443',
  'user@shop.test',
  '*.shop.test',
  '_x.shop.test',
  '-a.test',
  'a..test',
  'a.test..',
  'a b.test',
  'sh\nop.test',
  'sh%6fp.test',
  'xn--a.test',
  '192.0.2.1',
  '0xc0.0.2.1',
  '[2001:db8::1]',
  `${'a'.repeat(64)}.test`,
  `${'a.'.repeat(116)}test`,
])('%j is no domain', (text) => {
  expect(canonicalDomain(text)).toBeUndefined();
});

test('the canonical spelling is its own', () => {
  const labels = fc.array(fc.string({ unit: 'grapheme', minLength: 1, maxLength: 4 }), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(labels, (parts) => {
      const name = canonicalDomain(`${parts.join('.')}.test`);
      expect(name === undefined ? undefined : canonicalDomain(name)).toBe(name);
    }),
    { seed: 8, numRuns: 500 },
  );
});

test("the installation's names, and all below its base domain, are reserved", () => {
  const isReserved = reservedNames({
    baseDomain: 'apis.test',
    controlUrl: 'https://console.terrace.test',
    runtimeUrl: 'https://api.terrace.test:8443',
  });
  const own = ['apis.test', 'shop.apis.test', 'a.b.apis.test', 'console.terrace.test', 'api.terrace.test'];
  expect([...own, 'myapis.test', 'apis.test.shop.test'].filter(isReserved)).toEqual(own);
});
