import { LessThan, MoreThan } from 'typeorm';
import type { FindOptionsOrder, FindOptionsWhere, ObjectLiteral, Repository } from 'typeorm';
import { z } from 'zod';
import { readCursor, toPage, type Page, type PagedCall } from './paging.ts';

/** The order of a list. No two of its rows have the same value in `column`. */
export interface Order<Column extends string> {
  readonly column: Column;
  readonly direction: 'ASC' | 'DESC';
  /** What a cursor must hold for PostgreSQL to compare it with the column. */
  readonly value: z.ZodType<string>;
}

export const BY_NAME: Order<'name'> = { column: 'name', direction: 'ASC', value: z.string() };
/** For time-ordered ids. */
export const NEWEST_FIRST: Order<'id'> = { column: 'id', direction: 'DESC', value: z.guid() };

/** The page that a call asks for of a registry table. A condition of `where` on the order's column replaces the cursor. */
export async function findPage<Column extends string, Row extends ObjectLiteral & Record<Column, string>>(
  call: PagedCall,
  table: Repository<Row>,
  { column, direction, value }: Order<Column>,
  where: FindOptionsWhere<NoInfer<Row>> = {},
): Promise<Page<Row>> {
  const last = readCursor(call, value);
  const beyond = last === undefined ? {} : { [column]: direction === 'ASC' ? MoreThan(last) : LessThan(last) };
  const rows = await table.find({
    where: { ...beyond, ...where },
    order: { [column]: direction } as FindOptionsOrder<Row>,
    take: call.query.limit + 1,
  });
  return toPage(call, rows, (row) => row[column], call.query.count ? await table.countBy(where) : undefined);
}
