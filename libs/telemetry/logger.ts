import { destination, pino, type Logger } from 'pino';

export type { Logger } from 'pino';

/** Past this much unwritten output, lines are dropped: a stuck reader must not fill the heap. */
const MAX_BUFFERED_BYTES = 16 * 1024 * 1024;

/** JSON lines on standard output. */
export function createLogger(level: string): Logger {
  return pino(
    {
      level,
      base: null,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError },
    },
    destination({ sync: false, maxLength: MAX_BUFFERED_BYTES }),
  );
}

/** Drivers hang rows, parameters and connection strings on their errors, so only these members are logged. */
function describeError(error: unknown, depth = 0): unknown {
  if (!(error instanceof Error)) return { message: String(error) };
  return {
    type: error.name,
    code: 'code' in error ? error.code : undefined,
    message: error.message,
    stack: error.stack,
    cause: error.cause === undefined || depth > 3 ? undefined : describeError(error.cause, depth + 1),
  };
}
