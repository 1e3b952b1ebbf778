import { isPublicAddress } from './public-address.ts';

// Only text is classified here: nothing connects.
test.each(['93.184.216.34', '172.32.0.1', '100.128.0.1', '2606:2800:220:1::1'])('%s is public', (address) => {
  expect(isPublicAddress(address)).toBe(true);
});

const NOT_PUBLIC = [
  ['0.0.0.0', '0.1.2.3', '127.9.9.9', '10.0.0.1', '172.31.255.255', '192.168.1.1', '169.254.1.1', '100.64.0.1'],
  ['192.0.0.8', '198.18.0.1', '224.0.0.1', '240.0.0.1', '255.255.255.255'],
  ['::', '::1', 'fe80::1', 'fe80::1%eth0', 'fd00::1', 'fec0::1', 'ff02::1', '2001:db8::1'],
  ['::ffff:127.0.0.1', '::ffff:a00:1', '::7f00:1', '64:ff9b::a00:1', '2002:7f00:1::', '2001::1'],
  ['', 'example.com'],
].flat();

test.each(NOT_PUBLIC)('%s is not', (address) => {
  expect(isPublicAddress(address)).toBe(false);
});
