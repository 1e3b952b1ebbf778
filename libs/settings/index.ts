export { authSettings } from './auth-settings.ts';
export type { AuthSettings, ExternalJwtSettings, ProviderSettings, RateLimitName } from './auth-settings.ts';
export {
  openClientSecret,
  openSettings,
  patchSettings,
  resealSettings,
  rotatedKeys,
  rotateSigningKey,
  showSettings,
} from './change-settings.ts';
export { requireAllowedAddress } from './network.ts';
export {
  DEFAULT_SETTINGS,
  editableSettings,
  parseSettings,
  signingKey,
  type EditableSettings,
  type SigningKey,
  type StoredSettings,
  type TenantSettings,
} from './settings.ts';
