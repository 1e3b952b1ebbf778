import { redact } from './redact.ts';

const R = '[redacted]';

test.each([
  [
    { password: 'p', newPassword: 'p', passwordHash: 'h' },
    { password: R, newPassword: R, passwordHash: R },
  ],
  [
    { token: 't', challenge: 'c', code: '123456', recoveryCodes: ['a'] },
    { token: R, challenge: R, code: R, recoveryCodes: R },
  ],
  [
    { password: 12_345_678, code: 123_456, secrets: { a: 'b' } },
    { password: R, code: R, secrets: R },
  ],
  [{ providers: [{ clientId: 'id', clientSecret: 's' }] }, { providers: [{ clientId: 'id', clientSecret: R }] }],
  [{ url: 'smtps://user:p@ss@example.com/a@b' }, { url: `smtps://${R}@example.com/a@b` }],
  [{ url: 'HTTPS://chat.example.com/hooks/T0/s3cret?sig=x' }, { url: `https://chat.example.com/${R}` }],
  [
    { accessTokenSeconds: 900, password: false },
    { accessTokenSeconds: 900, password: false },
  ],
])('%j is kept as %j', (input, kept) => {
  expect(JSON.parse(redact(input))).toEqual(kept);
});

test('long text and large input are kept as digests', () => {
  expect(redact({ source: 'x'.repeat(5000) })).toMatch(/^{"source":"\[5000 characters, sha256 \w{64}]"}$/);
  expect(redact(Array.from({ length: 20_000 }, () => 1))).toMatch(/^{"omitted":"\[40001 characters, sha256 \w{64}]"}$/);
});
