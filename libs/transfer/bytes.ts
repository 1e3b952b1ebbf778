import { buffer } from 'node:stream/consumers';
import { Problem } from '#problem';

/** A file that can be read from any place, any number of times. */
export interface Bytes {
  readonly size: number;
  read(start?: number, end?: number): AsyncIterable<Buffer>;
}

export function sliceOf(bytes: Bytes, start: number, end: number): Promise<Buffer> {
  return buffer(bytes.read(start, Math.min(end, bytes.size)));
}

/** The file as a whole cannot be read, so skipping rows is no way out. */
export function unreadable(message: string, row?: number): Problem {
  if (row === undefined) return new Problem('malformed_body', message);
  return new Problem('malformed_body', `Row ${row}: ${message}`, { errors: [{ row, code: 'malformed', message }] });
}
