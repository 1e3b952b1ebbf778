import { DatabaseError } from 'pg';
import { Problem } from '#problem';

export type { DatabaseError };

const TOO_MANY_CONNECTIONS = '53300';

/** The SQLSTATE with which the fence of a moving tenant refuses a write. */
export const PAUSED = 'TM001';

export function isDatabaseError(error: unknown): error is DatabaseError {
  return error instanceof DatabaseError;
}

/** The write changed nothing, and can be made again in a moment, with the tenant loaded afresh. */
export function isPaused(error: unknown): boolean {
  return isDatabaseError(error) && error.code === PAUSED;
}

/** Whether the server hangs up after sending this error. `severity` is translated, so the codes are checked too. */
export function endsConnection(error: DatabaseError): boolean {
  return error.severity === 'FATAL' || error.severity === 'PANIC' || /^(57P0|25P0[34])/.test(error.code ?? '');
}

export function cannotConnect(cause: unknown): Problem {
  return isDatabaseError(cause) && cause.code === TOO_MANY_CONNECTIONS
    ? new Problem('overloaded', 'The database has no connection to spare. Try again.', { cause, retryAfterSeconds: 1 })
    : new Problem('unavailable', 'The database cannot be reached. Try again.', { cause, retryAfterSeconds: 1 });
}

export function connectionLost(cause: unknown): Problem {
  const detail = 'The connection to the database was lost. A write that was under way may or may not have been saved.';
  return new Problem('unavailable', detail, { cause, retryAfterSeconds: 1 });
}

export function shuttingDown(): Problem {
  return new Problem('unavailable', 'The server is shutting down. Try again.', { retryAfterSeconds: 1 });
}
