import ipaddr from 'ipaddr.js';
import { Refusal } from '../faults.ts';
import { textual } from './string.ts';

const NETWORK = /^([\da-f.:]{2,45})(?:\/(0|[1-9]\d{0,2}))?$/i;
const NOT_AN_ADDRESS = new Refusal('invalid_value', 'Expected an IP address, such as 192.0.2.1 or 2001:db8::/32.');

function read(text: string): string | Refusal {
  const [, address = '', prefix = '0'] = NETWORK.exec(text) ?? [];
  const valid = address.includes(':')
    ? Number(prefix) <= 128 && URL.canParse(`http://[${address}]`)
    : Number(prefix) <= 32 && ipaddr.IPv4.isValidFourPartDecimal(address);
  return valid ? text : NOT_AN_ADDRESS;
}

export const inetType = textual(read, { examples: ['192.0.2.1'] });
