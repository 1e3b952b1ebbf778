import type { Limit } from '#problem';

/** What is left of DNS's 253 once the label of the challenge is put in front. */
export const DOMAIN_LENGTH: Limit = { name: 'domainLength', max: 234, unit: 'characters in a domain, as ASCII' };
export const DOMAINS: Limit = { name: 'domains', max: 1000, unit: 'domains in a tenant' };
export const DNS_LOOKUPS: Limit = {
  name: 'dnsLookups',
  max: 100,
  unit: 'lookups at once in a process',
  code: 'overloaded',
};
