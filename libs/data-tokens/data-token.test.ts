import type { Host } from '#host';
import { Vault } from '#secrets';
import { openDataToken, sealDataToken } from './data-token.ts';
import { operatorFingerprint } from './operator-fingerprint.ts';
import { requireStanding } from './standing.ts';

const vault = new Vault('a'.repeat(32));
const hostWith = (operatorToken: string) => ({ vault, config: { operatorToken } }) as Host;
const grantor = { kind: 'operator', fingerprint: operatorFingerprint(hostWith('first')) } as const;
const grant = { grantor, readOnly: true, expiresAt: 1000 };

test('a token opens for its tenant until it expires, and not if it holds a restriction that is unknown here', () => {
  const token = sealDataToken(vault, 'tenant', grant);
  expect(openDataToken(vault, 'tenant', token, 999)).toEqual(grant);
  expect(() => openDataToken(vault, 'tenant', token, 1000)).toThrow(expect.objectContaining({ code: 'token_expired' }));
  const newer = sealDataToken(vault, 'tenant', { ...grant, onlyModel: 'Post' } as typeof grant);
  for (const open of [() => openDataToken(vault, 'other', token, 0), () => openDataToken(vault, 'tenant', newer, 0)]) {
    expect(open).toThrow(expect.objectContaining({ code: 'invalid_token' }));
  }
});

test("the operator's tokens end when the operator token is changed", async () => {
  await expect(requireStanding(hostWith('first'), 'tenant', grant)).resolves.toBeUndefined();
  await expect(requireStanding(hostWith('second'), 'tenant', grant)).rejects.toMatchObject({ code: 'invalid_token' });
});
