import type { Host } from '#host';
import { Vault } from '#secrets';
import { SessionCookie } from './session-cookie.ts';

const held = { kind: 'account', accountId: 'a', sessionId: 's' } as const;
const cookieAt = (controlUrl: string, vault = new Vault('a'.repeat(32))) =>
  new SessionCookie({ config: { controlUrl }, vault } as Host);

test('on https the cookie is Secure and bound to its host, and one without that prefix is not read', () => {
  const cookie = cookieAt('https://admin.example.com');
  const header = cookie.set(held, new Date(Date.now() + 60_000))['set-cookie'];
  expect(header).toMatch(/^__Host-terrace_session=[\w.-]+; Max-Age=\d+; HttpOnly; SameSite=Strict; Secure; Path=\/$/);
  const [pair] = header.split(';');
  expect(cookie.read('GET', { cookie: `other=1; ${pair}` })).toEqual(held);
  expect(cookie.read('GET', { cookie: pair!.replace('__Host-', '') })).toBeUndefined();
});

test('a cookie outlives a change of the secret only while the old one is the fallback', () => {
  const [before, after, url] = ['a'.repeat(32), 'b'.repeat(32), 'https://admin.example.com'];
  const headers = { cookie: cookieAt(url, new Vault(before)).set(held, new Date())['set-cookie'].split(';')[0] };
  expect(cookieAt(url, new Vault(after, before)).read('GET', headers)).toEqual(held);
  expect(() => cookieAt(url, new Vault(after)).read('GET', headers)).toThrow(/Sign in again/);
});
