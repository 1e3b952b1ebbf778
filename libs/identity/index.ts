export { listApiKeys, revokeApiKey } from './api-keys/api-keys.ts';
export { createApiKey } from './api-keys/create-api-key.ts';
export { selfAuthor, writeAudit, type Author } from './audit.ts';
export { identify, type Caller } from './callers.ts';
export { findEntitlements, GRANT_IS_ACTIVE } from './entitlements.ts';
export * as fields from './fields.ts';
export { HostServices } from './host-services.ts';
export { AUTH_BODY } from './limits.ts';
export { requestMagicLink, useMagicLink } from './mailed-links/magic-link.ts';
export { requestPasswordReset, resetPassword } from './mailed-links/reset-password.ts';
export { requestEmailChange, requestVerification, verifyEmail } from './mailed-links/verify-email.ts';
export { credentialHash, issueToken, readToken, spendToken, TOKEN_MINUTES } from './one-time-tokens.ts';
export { changePassword } from './passwords/change-password.ts';
export { login } from './passwords/login.ts';
export { register } from './passwords/register.ts';
export { principalOf, withInherited } from './principal.ts';
export { exchangeCode } from './providers/exchange-code.ts';
export { listProviderLinks, relinkProvider, unlinkProvider } from './providers/links.ts';
export { countAttempt } from './rate-limits.ts';
export { finishProvider, startProvider } from './providers/provider-flow.ts';
export { withFragment } from './redirects.ts';
export { inTransaction, unitOf, type Realm, type Unit, type Visit } from './realm.ts';
export { publicKeys } from './sessions/access-tokens.ts';
export {
  resumeSession,
  revokeOtherSessions,
  revokeSession,
  sessionCall,
  type SessionCall,
} from './sessions/in-session.ts';
export { logout, refresh } from './sessions/refresh.ts';
export { endSession, listSessions } from './sessions/session-list.ts';
export { answerChallenge, type SignedIn } from './sessions/sign-in.ts';
export { ACCEPTED, inputs, outputs } from './shapes.ts';
export { tenantRealm } from './tenant-realm.ts';
export { isAffordableHashSql } from './passwords/hashing.ts';
export { totpContext } from './totp/codes.ts';
export { beginTotp, confirmTotp, disableTotp, replaceRecoveryCodes } from './totp/set-up.ts';
export {
  changeUser,
  countUsers,
  createUser,
  deleteUser,
  listUsers,
  showUser,
  signOutUser,
  type UserInput,
} from './users/administer.ts';
export { checkClaims } from './users/claims.ts';
export { findUser } from './users/user-rows.ts';
export { userView, type UserView } from './users/user-view.ts';
