import { CREDENTIAL_ENDPOINTS } from './credential-endpoints.ts';
import type { AuthEndpoint } from './endpoint.ts';
import { MAIL_ENDPOINTS } from './mail-endpoints.ts';
import { PROVIDER_ENDPOINTS } from './provider-endpoints.ts';
import { SESSION_ENDPOINTS } from './session-endpoints.ts';

export const AUTH_ENDPOINTS: readonly AuthEndpoint[] = [
  ...SESSION_ENDPOINTS,
  ...MAIL_ENDPOINTS,
  ...CREDENTIAL_ENDPOINTS,
  ...PROVIDER_ENDPOINTS,
];
