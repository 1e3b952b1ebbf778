/** Every table and function of Terrace's own in a tenant starts with this. The schema checker refuses it to models. */
export const SYSTEM_PREFIX = '_terrace_';

export const STATE_TABLE = `${SYSTEM_PREFIX}state`;
export const AUDIT_TABLE = `${SYSTEM_PREFIX}audit`;
