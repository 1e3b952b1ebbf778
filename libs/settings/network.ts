import ipaddr from 'ipaddr.js';
import { z } from 'zod';
import { Problem } from '#problem';
import { listOf, text } from './fields.ts';

type Range = [ipaddr.IPv4 | ipaddr.IPv6, number];

const MAPPED_PREFIX_BITS = 96;

const range = text.refine(
  (written) => parseRange(written) !== undefined,
  'must be an IP address or a CIDR range, such as 203.0.113.7, 203.0.113.0/24 or 2001:db8::/32',
);

/** An empty list allows every address. */
export const networkSettings = z.strictObject({ allowedAddresses: listOf(range).default([]) });

type NetworkSettings = z.output<typeof networkSettings>;

const rangesOf = new WeakMap<NetworkSettings, readonly Range[]>();

export function requireAllowedAddress(network: NetworkSettings, address: string): void {
  if (network.allowedAddresses.length === 0) return;
  let ranges = rangesOf.get(network);
  if (!ranges) rangesOf.set(network, (ranges = network.allowedAddresses.map(parseRange).filter((each) => !!each)));
  const parsed = ipaddr.isValid(address) ? ipaddr.process(address) : undefined;
  if (ranges.some(([base, bits]) => base.kind() === parsed?.kind() && parsed.match(base, bits))) return;
  throw new Problem('address_not_allowed', `This tenant takes no requests from the address ${address}.`);
}

/** Refuses the short, octal and hexadecimal forms of IPv4, in which 010.1 would quietly mean 8.0.0.1. */
function parseRange(written: string): Range | undefined {
  const [, address = '', length] = /^([\da-f.:]+)(?:\/(\d{1,3}))?$/i.exec(written) ?? [];
  if (!ipaddr.IPv4.isValidFourPartDecimal(address) && !ipaddr.IPv6.isValid(address)) return undefined;
  const base = ipaddr.parse(address);
  const width = base.toByteArray().length * 8;
  const bits = Number(length ?? width);
  if (bits > width) return undefined;
  // A caller's address of this kind is taken for the IPv4 address that it holds.
  const isMapped = base instanceof ipaddr.IPv6 && base.isIPv4MappedAddress() && bits >= MAPPED_PREFIX_BITS;
  return isMapped ? [base.toIPv4Address(), bits - MAPPED_PREFIX_BITS] : [base, bits];
}
