export { DATA_TOKEN_PREFIX, openDataToken, sealDataToken, type DataGrant, type Grantor } from './data-token.ts';
export { isOperatorFingerprint, operatorFingerprint } from './operator-fingerprint.ts';
export { requireStanding } from './standing.ts';
export { DATA_TOKEN_TIME } from './limits.ts';
