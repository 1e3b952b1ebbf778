import { writeSync } from 'node:fs';
import { destination, pino, type Logger } from 'pino';
import { currentSpan } from './tracing.ts';

export type { Logger } from 'pino';

/** Past this much unwritten output, lines are dropped: a stuck reader must not fill the heap. */
const MAX_BUFFERED_BYTES = 16 * 1024 * 1024;
/** Each write wakes a thread, so lines wait for this many bytes or this long. They are written at exit in any case. */
const BATCH = { bytes: 12 * 1024, ms: 100 };

/** JSON lines on standard output. If `traced`, a line that is written inside a span has its `traceId`. */
export function createLogger(level: string, traced = false): Logger {
  const { output, count } = openOutput();
  return pino(
    {
      level,
      base: null,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError },
      hooks: { streamWrite: count },
      ...(traced && { mixin: () => ({ traceId: currentSpan()?.traceId }) }),
    },
    output,
  );
}

/**
 * The flush at exit tries for ever to write to a reader that has gone, and no signal is heard meanwhile. So a space,
 * which JSON allows before a line, first finds out whether anybody reads. `count` must see each line, so that the
 * space is sent only when one follows.
 */
function openOutput(): { output: ReturnType<typeof destination>; count: (line: string) => string } {
  const output = destination({
    sync: false,
    maxLength: MAX_BUFFERED_BYTES,
    minLength: BATCH.bytes,
    periodicFlush: BATCH.ms,
  });
  let unwritten = 0;
  output.on('write', (bytes: number) => (unwritten -= bytes));
  output.on('drop', (line: string) => (unwritten -= Buffer.byteLength(line)));
  const flushSync = output.flushSync.bind(output);
  output.flushSync = (): void => {
    if (unwritten === 0) return;
    try {
      writeSync(process.stdout.fd, ' ');
    } catch {
      return;
    }
    flushSync();
  };
  const count = (line: string): string => {
    unwritten += Buffer.byteLength(line);
    return line;
  };
  return { output, count };
}

/** Drivers hang rows, parameters and connection strings on their errors, so only these members are logged. */
function describeError(error: unknown, depth = 0): unknown {
  if (!(error instanceof Error)) return { message: withoutCredentials(String(error)) };
  return {
    type: error.name,
    code: 'code' in error ? error.code : undefined,
    message: withoutCredentials(error.message),
    stack: error.stack && withoutCredentials(error.stack),
    cause: error.cause === undefined || depth > 3 ? undefined : describeError(error.cause, depth + 1),
  };
}

/** An error may quote a URL, whose login and query string are where passwords and signatures travel. */
export function withoutCredentials(text: string): string {
  return text.replace(/:\/\/[^\s"]+/g, (rest) =>
    rest.replace(/^:\/\/[^/]*@/, '://[redacted]@').replace(/\?.+/, '?[redacted]'),
  );
}
