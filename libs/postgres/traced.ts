import type { Database, Queryable, Statement } from '#sql';
import { isTracing, startSpan, traced, type Span } from '#telemetry';

const MAX_TEXT = 2000;

/** Each alternative may be cut short by the end of the text. Names and `$1` come first, and are kept. */
const TOKEN = new RegExp(
  [
    String.raw`(?<kept>"[^"]*"?|\$\d+|(?!E')[\p{L}_][\p{L}\d_$]*)`,
    String.raw`E'(?:[^'\\]|\\.?|'')*'?`,
    String.raw`'(?:[^']|'')*'?`,
    String.raw`(?<tag>\$[\p{L}\d_]*\$).*?(?:\k<tag>|$)`,
    String.raw`--[^\n]*`,
    // Comments nest, so the last end is taken.
    String.raw`/\*(?:.*\*/|.*)`,
    String.raw`\d[\w.]*`,
  ].join('|'),
  'gisu',
);

/** DDL and data steps hold passwords and values as constants, so these become `?`, and so do comments. */
export function withoutConstants(text: string): string {
  return text
    .slice(0, MAX_TEXT)
    .replace(TOKEN, (_token, kept?: string) => kept ?? '?')
    .replace(/\s+/g, ' ')
    .trim();
}

/** Gives each statement a span, which includes its wait for a connection. With tracing off it is `database` itself. */
export function traceDatabase(database: Database): Database {
  if (!isTracing()) return database;
  return {
    ...traceQueries(database),
    transaction: (work) =>
      traced('transaction', {}, () => database.transaction((transaction) => work(traceQueries(transaction)))),
  };
}

export function startStatementSpan(text: string): Span | undefined {
  const span = startSpan(/^\s*([A-Z]+)\b/.exec(text)?.[1] ?? 'SQL', { kind: 'client' });
  span?.set({ 'db.system.name': 'postgresql', 'db.query.text': withoutConstants(text) });
  return span;
}

function traceQueries(queryable: Queryable): Queryable {
  return {
    async query<Row>(statement: Statement): Promise<Row[]> {
      const span = startStatementSpan(statement.text);
      try {
        return await queryable.query<Row>(statement);
      } catch (error) {
        span?.fail(error);
        throw error;
      } finally {
        span?.end();
      }
    },
  };
}
