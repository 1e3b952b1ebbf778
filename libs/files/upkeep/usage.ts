import type { Queryable, Store } from '#sql';
import { filesTable } from '../site.ts';

/** What counts against the tier: files, and the room of uploads that can still arrive. Cached variants do not. */
export async function storedBytes(site: Pick<Store, 'namespace'>, connection: Queryable): Promise<number> {
  const [total] = await connection.query<{ bytes: number }>({
    text: `SELECT coalesce(sum(size), 0)::float8 AS bytes FROM ${filesTable(site)}
            WHERE state <> 'discarded' OR open_until > now()`,
  });
  return total?.bytes ?? 0;
}
