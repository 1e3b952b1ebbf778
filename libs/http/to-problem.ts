import { HttpException } from '@nestjs/common';
import type { Config } from '#config';
import { isDatabaseError, PAUSED } from '#postgres';
import { limitExceeded, Problem } from '#problem';
import { bodyBytes, statementTime } from './limits.ts';

/** The one place where anything thrown becomes what the caller is told. */
export function toProblem(error: unknown, config: Config): Problem {
  if (error instanceof Problem) return error;
  const sqlState = sqlStateOf(error);
  const problem = sqlState ? fromSqlState(sqlState, error, config) : fromFramework(error, config);
  return (
    problem ?? new Problem('internal_error', 'Something went wrong. The log has it by requestId.', { cause: error })
  );
}

function sqlStateOf(error: unknown): string | undefined {
  if (isDatabaseError(error)) return error.code;
  return error instanceof Error && 'driverError' in error ? sqlStateOf(error.driverError) : undefined;
}

// PostgreSQL's own message may quote values that the caller must not see, so none of it is passed on.
function fromSqlState(state: string, cause: unknown, config: Config): Problem | undefined {
  if (state === '57014') {
    return limitExceeded(
      statementTime(config),
      'Narrow the request, or index the fields that it filters and sorts on.',
    );
  }
  if (state === PAUSED) {
    return new Problem('unavailable', 'The tenant is being moved, and its writes are paused. Try again shortly.');
  }
  if (state === '40001' || state === '40P01' || state === '55P03') {
    return new Problem('unavailable', 'The request clashed with another and changed nothing. Try it again.', { cause });
  }
  switch (state.slice(0, 2)) {
    case '22':
      return new Problem('validation_failed', 'A value, or the result of a calculation, does not fit its type.', {
        cause,
      });
    case '54':
      return new Problem('limit_exceeded', 'The request is too large or too complex for PostgreSQL.', { cause });
    case '08':
    case '53':
    case '57':
      return new Problem('unavailable', 'The database is not available. Try again shortly.', { cause });
    default:
      return undefined;
  }
}

function fromFramework(error: unknown, config: Config): Problem | undefined {
  if (!(error instanceof Error)) return undefined;
  const status = error instanceof HttpException ? error.getStatus() : 'statusCode' in error && error.statusCode;
  if (typeof status !== 'number' || status < 400 || status >= 500) return undefined;
  if (status === 413) return limitExceeded(bodyBytes(config));
  if (status === 415) return new Problem('unsupported_media_type', 'The Content-Type header is not a media type.');
  return new Problem(status === 404 ? 'not_found' : 'malformed_request', error.message);
}
