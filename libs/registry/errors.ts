import pg from 'pg';
import { QueryFailedError, QueryRunnerAlreadyReleasedError } from 'typeorm';
import { Problem } from '#problem';

/** node-postgres reports these as plain errors, with nothing but a message to know them by. */
const CONNECTION_FAILURE = /^(Connection terminated|timeout exceeded when trying|Client has encountered a connection)/;
const NETWORK_CODE = /^(ECONN\w+|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENOTFOUND|EAI_AGAIN)$/;

function driverErrorOf(error: unknown): unknown {
  return error instanceof QueryFailedError ? error.driverError : error;
}

export function violates(error: unknown, constraint: string): boolean {
  const cause = driverErrorOf(error);
  return cause instanceof pg.DatabaseError && cause.constraint === constraint;
}

/** TypeORM's ways of saying that the registry is away become a 503. Any other error is returned as it is. */
export function explainOutage(error: unknown): unknown {
  if (!isOutage(driverErrorOf(error))) return error;
  return new Problem('unavailable', 'The registry is not answering. Try again shortly.', { cause: error });
}

function isOutage(cause: unknown): boolean {
  if (cause instanceof QueryRunnerAlreadyReleasedError) return true;
  if (cause instanceof pg.DatabaseError) return cause.severity === 'FATAL';
  if (!(cause instanceof Error)) return false;
  return CONNECTION_FAILURE.test(cause.message) || ('code' in cause && NETWORK_CODE.test(String(cause.code)));
}
