export { challengeRecord, Challenges, newChallengeToken } from './challenge.ts';
export { DOMAINS } from './limits.ts';
export { canonicalDomain, ownHosts, reservedNames } from './names.ts';
export { findDomainTenant } from './served.ts';
