/** Every `code` that a Terrace API answers with, and its HTTP status. */
export const STATUS_OF = {
  malformed_request: 400,
  malformed_body: 400,
  unknown_parameter: 400,
  invalid_parameter: 400,
  invalid_cursor: 400,
  filter_required: 400,
  tenant_required: 400,
  tenant_mismatch: 400,
  limit_exceeded: 400,

  unauthenticated: 401,
  invalid_credentials: 401,
  invalid_token: 401,
  token_expired: 401,
  totp_required: 401,

  forbidden: 403,
  feature_disabled: 403,
  email_unverified: 403,
  tenant_suspended: 403,
  feature_not_in_tier: 403,
  quota_exceeded: 403,
  address_not_allowed: 403,

  not_found: 404,
  tenant_not_found: 404,
  model_not_found: 404,
  method_not_allowed: 405,
  request_timeout: 408,

  conflict: 409,
  already_exists: 409,
  unique_violation: 409,
  still_referenced: 409,
  invalid_state: 409,
  risk_not_allowed: 409,
  preflight_failed: 409,
  deployment_failed: 409,
  operation_in_progress: 409,
  cluster_full: 409,

  stale_version: 412,
  too_large: 413,
  unsupported_media_type: 415,

  validation_failed: 422,
  invalid_schema: 422,
  invalid_archive: 422,
  unsupported_archive: 422,
  idempotency_key_reused: 422,
  statement_timeout: 422,

  rate_limited: 429,
  headers_too_large: 431,
  internal_error: 500,
  provider_failed: 502,
  unavailable: 503,
  overloaded: 503,
  maintenance: 503,
} as const;

export type ProblemCode = keyof typeof STATUS_OF;
