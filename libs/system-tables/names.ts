/** Every table and function of Terrace's own in a tenant starts with this. The schema checker refuses it to models. */
export const SYSTEM_PREFIX = '_terrace_';

export const STATE_TABLE = `${SYSTEM_PREFIX}state`;
export const AUDIT_TABLE = `${SYSTEM_PREFIX}audit`;

/**
 * The fence of a schema is an immutable function that returns true. Every statement compiled from that schema calls
 * it, which costs nothing once the statement is planned. A deploy drops it when such statements stop being safe, so a
 * runtime that has not heard of the deploy gets an error, reloads and retries, and never reads or writes by stale rules.
 */
export function fenceName(schemaHash: string): string {
  return `${SYSTEM_PREFIX}fence_${schemaHash.slice(0, 16)}`;
}
