import type { Queryable, Store } from '#sql';
import { filesTable } from '../site.ts';

/**
 * The rows must be locked FOR UPDATE, and known since then to be held by nothing. Their content stays for the sweep,
 * because a backup that is under way may still need it.
 */
export async function discard(
  site: Pick<Store, 'namespace'>,
  transaction: Queryable,
  ids: readonly string[],
): Promise<void> {
  await transaction.query({
    text: `UPDATE ${filesTable(site)}
              SET state = 'discarded', name = '', folder = '', tags = '{}', expires_at = now()
            WHERE id = ANY ($1)`,
    values: [ids],
  });
}
