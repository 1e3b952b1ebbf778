export { hashToken, randomToken, SERVICE_KEY_PREFIX, tokensMatch } from './token.ts';
export { Vault } from './vault.ts';
