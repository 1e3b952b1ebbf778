export { challengeRecord, Challenges, newChallengeToken, type DnsRecord } from './challenge.ts';
export { DOMAINS } from './limits.ts';
export { canonicalDomain, ownHosts, reservedNames } from './names.ts';
export { findDomainTenant } from './served.ts';
