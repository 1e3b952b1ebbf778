import { SYSTEM_PREFIX } from '#system-tables';

/** What PostgreSQL says of a failed statement. `detail` may quote hidden values, and is never passed on. */
export interface DatabaseError extends Error {
  readonly code: string;
  readonly table?: string;
  readonly column?: string;
  readonly constraint?: string;
  readonly detail?: string;
  readonly where?: string;
}

export function isDatabaseError(error: unknown): error is DatabaseError {
  return error instanceof Error && 'severity' in error && 'code' in error && typeof error.code === 'string';
}

/** A value did not convert in a deployment's trigger, the only kind that a tenant's tables have. */
export function isFromTrigger({ code, where }: DatabaseError): boolean {
  return code.startsWith('22') && where !== undefined && where.includes(SYSTEM_PREFIX);
}

/** PostgreSQL rolled the transaction back to let another through, so the same work may well succeed now. */
export function isDeadlock(error: unknown): boolean {
  return isDatabaseError(error) && (error.code === '40P01' || error.code === '40001');
}
