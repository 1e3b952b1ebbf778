import type { Limit } from '#problem';

export const AUTH_BODY: Limit = { name: 'authBodyBytes', max: 65_536, unit: 'bytes in the body', code: 'too_large' };
export const PASSWORD_LENGTH: Limit = { name: 'passwordLength', max: 1024, unit: 'characters in a password' };
export const BCRYPT_COST: Limit = { name: 'bcryptCost', max: 14, unit: 'as the cost of an imported bcrypt hash' };
export const ROLES: Limit = { name: 'roles', max: 100, unit: 'roles for one user' };
export const SCOPES: Limit = { name: 'scopes', max: 100, unit: 'scopes for one key' };
export const API_KEYS: Limit = { name: 'apiKeys', max: 100, unit: 'keys for one user' };

export const CLAIMS_BYTES: Limit = {
  name: 'claimsBytes',
  max: 16_384,
  unit: 'bytes of claims',
  code: 'validation_failed',
};

/** Past this, the session that was refreshed longest ago ends. */
export const SESSIONS: Limit = { name: 'sessions', max: 1000, unit: 'sessions for one user' };

/** Half of Node's thread pool, so that hashing leaves room for DNS, files and signatures. */
export const HASHES_AT_ONCE: Limit = { name: 'hashesAtOnce', max: 2, unit: 'passwords being hashed in one process' };
export const HASHES_WAITING: Limit = { name: 'hashesWaiting', max: 1000, unit: 'passwords waiting in one realm' };
