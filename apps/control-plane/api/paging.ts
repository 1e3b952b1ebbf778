import { createHash } from 'node:crypto';
import { z } from 'zod';
import { Problem } from '#problem';
import { PAGE_SIZE } from '../limits.ts';
import type { AnyCall } from './endpoint.ts';

const DEFAULT_PAGE_SIZE = 20;
const WHOLE = 'must be a whole number of at least 1';

/** The parameters of every list. Add filters with `.extend()`. */
export const pageQuery = z.object({
  limit: z.coerce
    .number(WHOLE)
    .int(WHOLE)
    .min(1, WHOLE)
    .default(DEFAULT_PAGE_SIZE)
    .transform((limit) => Math.min(limit, PAGE_SIZE.max)),
  cursor: z.string().optional(),
  count: z.stringbool({ error: 'must be true or false' }).optional(),
});

export interface Page<Item> {
  readonly items: readonly Item[];
  readonly nextCursor: string | null;
  readonly total?: number | undefined;
}

export interface PagedCall extends AnyCall {
  readonly query: z.output<typeof pageQuery>;
}

export function pageOf(item: z.ZodType): z.ZodType {
  return z.object({ items: z.array(item), nextCursor: z.string().nullable(), total: z.int().optional() });
}

/** The sort key of the last item of the page before, if there was one. */
export function readCursor(call: PagedCall, key: z.ZodType<string> = z.string()): string | undefined {
  const { cursor } = call.query;
  if (cursor === undefined) return undefined;
  const text = Buffer.from(cursor.slice(cursor.indexOf('.') + 1), 'base64url').toString();
  if (cursor === cursorAt(call, text) && !text.includes('\0') && key.safeParse(text).success) return text;
  throw new Problem('invalid_cursor', 'The cursor is not from this list. Send it with the filters that it came with.');
}

/** `rows` were fetched with `limit + 1`: the extra one only shows that there is another page. */
export function toPage<Item>(
  call: PagedCall,
  rows: readonly Item[],
  keyOf: (item: Item) => string,
  total?: number,
): Page<Item> {
  const items = rows.slice(0, call.query.limit);
  const last = items.at(-1);
  return { items, nextCursor: last && rows.length > items.length ? cursorAt(call, keyOf(last)) : null, total };
}

/** For a short list that is at hand in full. */
export function pageByName<Item extends { readonly name: string }>(call: PagedCall, all: readonly Item[]): Page<Item> {
  const after = readCursor(call) ?? '';
  const rest = all.filter(({ name }) => name > after).toSorted((one, other) => (one.name < other.name ? -1 : 1));
  return toPage(call, rest, ({ name }) => name, call.query.count ? all.length : undefined);
}

/** For items that are JSON text already. */
export function pageText({ items, nextCursor, total }: Page<{ readonly json: string }>): string {
  return `{"items":[${items.map(({ json }) => json).join(',')}],${JSON.stringify({ nextCursor, total }).slice(1)}`;
}

/** A cursor names its list, tenant and filters, so that one from elsewhere is refused rather than misread. */
export function cursorAt({ endpoint, tenant, params, query }: PagedCall, key: string): string {
  const filters = { ...query, limit: undefined, cursor: undefined, count: undefined };
  const list = createHash('sha256').update(JSON.stringify([endpoint.path, tenant?.id, params, filters]));
  return `${list.digest('base64url').slice(0, 12)}.${Buffer.from(key).toString('base64url')}`;
}
