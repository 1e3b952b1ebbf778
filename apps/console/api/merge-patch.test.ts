import { mergePatch } from './merge-patch.ts';

test('a patch names what changed, replaces lists whole, and removes with null', () => {
  const before = { same: 1, list: ['a'], jwt: { issuer: 'x', claims: { org: 'o', constructor: 'c' } }, gone: {} };
  const after = { same: 1, list: ['a', 'b'], jwt: { issuer: 'x', claims: { org: 'o' } }, added: { on: false } };
  expect(mergePatch(before, after)).toEqual({
    list: ['a', 'b'],
    jwt: { claims: { constructor: null } },
    gone: null,
    added: { on: false },
  });
  expect(mergePatch(before, structuredClone(before))).toEqual({});
});
