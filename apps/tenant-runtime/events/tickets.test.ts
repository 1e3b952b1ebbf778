import { Vault } from '#secrets';
import { issueTicket, redeemTicket } from './tickets.ts';

test('a ticket hides its token, and gives it back only to its tenant and in time', () => {
  const vault = new Vault('a secret that only tests may use');
  const { ticket, expiresAt } = issueTicket(vault, 'shop', 'the-token');
  expect(ticket).not.toContain('the-token');
  expect(redeemTicket(vault, 'shop', ticket)).toBe('the-token');
  expect(() => redeemTicket(vault, 'blog', ticket)).toThrow('not one of this tenant');
  expect(() => redeemTicket(vault, 'shop', ticket, expiresAt.getTime())).toThrow('expired');
});
