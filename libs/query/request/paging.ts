import { enforce } from '#problem';
import { CURSOR_POSITION_LENGTH, OFFSET } from '../limits.ts';
import { readCursor, signCursor, type Position } from './cursor.ts';
import type { Parameters } from './parameters.ts';
import { invalidParameter } from './refusal.ts';

export interface Paging {
  readonly limit: number;
  readonly offset: number;
  readonly cursor: string | undefined;
  readonly count: boolean;
}

export function parsePaging(parameters: Parameters, sizes: { default: number; max: number }): Paging {
  const limit = Math.min(parameters.takeCount('limit') ?? sizes.default, sizes.max);
  const offset = parameters.takeCount('offset') ?? 0;
  // An empty cursor is the first page, which is what a loop that starts with none tends to send.
  const cursor = parameters.take('cursor') || undefined;
  enforce(OFFSET, offset, 'Page with cursor instead.');
  if (cursor !== undefined && offset > 0) throw invalidParameter('offset', 'Give either offset or cursor.');
  return { limit, offset, cursor, count: parameters.takeBoolean('count') };
}

/** The pages of one list: the same rows in the same order, whatever is shown of them and however many at a time. */
export class Pages {
  readonly start: Position;

  /** `list` names the list. It is asked for only when there is a cursor to read or write. */
  constructor(
    private readonly key: Buffer,
    private readonly paging: Paging,
    private readonly list: () => string,
  ) {
    this.start =
      paging.cursor === undefined ? { after: [], skip: paging.offset } : readCursor(key, list(), paging.cursor);
  }

  /** `last` holds the sort values of this page's last row. When they are unknown or too long, rows are counted. */
  nextCursor(last: Position['after'] | null): string {
    const fits = last !== null && Buffer.byteLength(JSON.stringify(last)) <= CURSOR_POSITION_LENGTH;
    const { after, skip } = this.start;
    return signCursor(
      this.key,
      this.list(),
      fits ? { after: last, skip: 0 } : { after, skip: skip + this.paging.limit },
    );
  }
}
