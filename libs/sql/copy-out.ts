import { PassThrough } from 'node:stream';
import type { Queryable } from './database.ts';

/** The output of a `COPY ... TO STDOUT`. Leaving before its end costs the connection, and so any transaction on it. */
export async function* copyOut(database: Queryable, text: string): AsyncGenerator<Buffer> {
  const rows = new PassThrough();
  const finished = database.query({ text, copyTo: rows }).then(
    () => rows.end(),
    (error: Error) => rows.destroy(error),
  );
  try {
    yield* rows as AsyncIterable<Buffer>;
  } finally {
    rows.destroy();
    await finished;
  }
}
