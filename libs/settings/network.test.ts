import { networkSettings, requireAllowedAddress } from './network.ts';

function allows(range: string, address: string) {
  try {
    requireAllowedAddress(networkSettings.parse({ allowedAddresses: [range] }), address);
    return true;
  } catch (error) {
    expect(error).toMatchObject({ code: 'address_not_allowed' });
    return false;
  }
}

test.each([
  ['203.0.113.7', '203.0.113.7', true],
  ['203.0.113.7', '203.0.113.70', false],
  ['203.0.113.0/25', '203.0.113.127', true],
  ['203.0.113.0/25', '203.0.113.128', false],
  ['203.0.113.0/24', '::ffff:203.0.113.9', true],
  ['::ffff:203.0.113.0/120', '203.0.113.9', true],
  ['2001:db8::/32', '2001:DB8:ffff::1', true],
  ['2001:db8::/32', '2001:db9::1', false],
  ['2001:db8::1', '2001:0db8:0:0:0:0:0:1', true],
  ['0.0.0.0/0', '2001:db8::1', false],
  ['::/0', '203.0.113.7', false],
  ['0.0.0.0/0', 'unknown', false],
])('%s and %s: %s', (range, address, isAllowed) => {
  expect(allows(range, address)).toBe(isAllowed);
});

test.each([
  '203.0.113',
  '010.0.113.7',
  '0xcb.0.113.7',
  '3405803783',
  '203.0.113.0/33',
  '::/129',
  '::1/',
  'fe80::1%eth0',
  'shop.test',
])('%s is refused', (range) => {
  expect(networkSettings.safeParse({ allowedAddresses: [range] }).success).toBe(false);
});
