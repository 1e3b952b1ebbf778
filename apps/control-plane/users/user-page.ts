import { z } from 'zod';
import { countUsers, listUsers, type Realm, type UserView } from '#identity';
import { pageQuery, readCursor, toPage, type Page, type PagedCall } from '../api/paging.ts';

export const userQuery = pageQuery.extend({
  search: z.string().optional().describe('Part of an e-mail address, or a whole id.'),
  role: z.string().optional(),
  ids: z
    .string()
    .transform((ids) => ids.split(','))
    .optional()
    .describe('Only these users, with commas between.'),
});

export async function userPage(
  realm: Realm,
  call: PagedCall & { query: z.output<typeof userQuery> },
): Promise<Page<UserView>> {
  const { query } = call;
  const users = await listUsers(realm, query, { afterId: readCursor(call), limit: query.limit + 1 });
  return toPage(call, users, ({ id }) => id, query.count ? await countUsers(realm, query) : undefined);
}
