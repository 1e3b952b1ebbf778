import { limitExceeded } from '#problem';
import { DRAFTED_LENGTH, STATEMENT_LENGTH } from '../limits.ts';
import type { SqlBuilder } from './builder.ts';

/** Stands for the work of a piece, which may come out as a bare TRUE. */
const OVERHEAD = 32;

const drafted = new WeakMap<SqlBuilder, number>();

/**
 * Gives the piece back, unless the statement is by now far too long. A request repeats a model's policies at every
 * hop, so its text could otherwise fill the process's memory before it is whole and can be measured.
 */
export function counted(sql: SqlBuilder, piece: string): string {
  const length = (drafted.get(sql) ?? 0) + piece.length + OVERHEAD;
  if (length > DRAFTED_LENGTH) throw limitExceeded(STATEMENT_LENGTH, 'Ask for fewer includes or filters.');
  drafted.set(sql, length);
  return piece;
}
