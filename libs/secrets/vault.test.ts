import { Vault } from '#secrets';

const vault = new Vault('a'.repeat(32));

test('a sealed value opens with the same secret and context', () => {
  const sealed = vault.seal('pässword', 'tenant:1');
  expect(sealed).not.toContain('ssword');
  expect(vault.open(sealed, 'tenant:1')).toBe('pässword');
});

test('it opens with no other secret, in no other context, and not once altered', () => {
  const sealed = vault.seal('password', 'tenant:1');
  expect(() => new Vault('b'.repeat(32)).open(sealed, 'tenant:1')).toThrow(/TERRACE_SECRET/);
  expect(() => vault.open(sealed, 'tenant:2')).toThrow(/does not open/);
  expect(() => vault.open(sealed.slice(0, -4), 'tenant:1')).toThrow(/does not open/);
});

test('a value in a newer format is refused by name', () => {
  expect(() => vault.open('v2.abc', 'tenant:1')).toThrow(/newer Terrace/);
});
