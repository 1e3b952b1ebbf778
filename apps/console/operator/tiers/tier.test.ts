import fc from 'fast-check';
import { readLimit, spellLimit } from './tier.ts';

test.each([
  ['storageBytes', '20 GiB', 20 * 2 ** 30],
  ['storageBytes', '1.5gb', 1_500_000_000],
  ['storageBytes', '4096', 4096],
  ['users', '10,000', 10_000],
  ['users', ' ', null],
  ['users', '1,5', undefined],
  ['users', '1.5', undefined],
  ['users', '5 GiB', undefined],
  ['users', '-1', undefined],
  ['fileBytes', '5 pages', undefined],
  ['fileBytes', '9999999 TiB', undefined],
] as const)('%s of "%s" is %s', (quota, text, limit) => {
  expect(readLimit(quota, text)).toBe(limit);
});

test('a size is read back as it was', () => {
  const size = fc.tuple(fc.nat(5000), fc.constantFrom(1, 1000, 1024, 1e6, 2 ** 20, 2 ** 40));
  const property = fc.property(size, ([count, unit]) => {
    expect(readLimit('fileBytes', spellLimit('fileBytes', count * unit))).toBe(count * unit);
  });
  fc.assert(property, { seed: 1 });
  expect(spellLimit('fileBytes', 500 * 2 ** 20)).toBe('500 MiB');
});
