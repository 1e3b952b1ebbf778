import { fileFolder } from '../keys.ts';
import { ORPHAN_TIME } from '../limits.ts';
import { filesTable, hasFilesTable, type FileSite } from '../site.ts';
import { discard } from './discard.ts';
import { heldAmong } from './holders.ts';
import { deleteStrays } from './strays.ts';
import { CHECKED_AT_ONCE, DELETED_AT_ONCE, type SweepOptions } from './sweep-options.ts';
import { storedBytes } from './usage.ts';

export interface Swept {
  /** Files that no row holds any more, and whose grace period starts now. */
  readonly orphaned: number;
  readonly deleted: number;
  /** Objects that belonged to no file. */
  readonly strays: number;
  /** What the tenant stores now. */
  readonly bytes: number;
}

const NO_ID = '00000000-0000-0000-0000-000000000000';

/** Each stage commits before the next needs it, so a sweep that is killed leaves nothing that the next cannot finish. */
export async function sweepFiles(site: FileSite, options: SweepOptions): Promise<Swept> {
  if (!(await hasFilesTable(site)))
    return { orphaned: 0, deleted: 0, strays: await deleteStrays(site, options), bytes: 0 };
  const orphaned = options.thorough ? await markOrphans(site, options) : 0;
  await discardExpired(site, options);
  const deleted = await deleteDiscarded(site, options);
  const strays = await deleteStrays(site, options);
  return { orphaned, deleted, strays, bytes: await storedBytes(site, site.database) };
}

/** Takes no lock: a mark only sets a time at which to ask again. */
async function markOrphans(site: FileSite, { signal }: SweepOptions): Promise<number> {
  let marked = 0;
  for await (const ids of batches(site, `state = 'attached' AND expires_at IS NULL`, CHECKED_AT_ONCE, signal)) {
    const held = await heldAmong(site, site.database, ids);
    const orphans = ids.filter((id) => !held.has(id));
    if (orphans.length === 0) continue;
    await site.database.query({
      text: `UPDATE ${filesTable(site)} SET expires_at = now() + interval '${ORPHAN_TIME.max} seconds'
              WHERE id IN (SELECT id FROM ${filesTable(site)} WHERE id = ANY ($1) AND expires_at IS NULL
                              FOR NO KEY UPDATE SKIP LOCKED)`,
      values: [orphans],
    });
    marked += orphans.length;
  }
  return marked;
}

/** A write that attaches a file holds a lock on its row. Such a file is skipped; a later write waits, and finds it gone. */
async function discardExpired(site: FileSite, { immediate, signal }: SweepOptions): Promise<void> {
  const isDue = `state <> 'discarded' AND expires_at <= ${immediate ? `'infinity'` : 'now()'}`;
  for await (const due of batches(site, isDue, CHECKED_AT_ONCE, signal)) {
    await site.database.transaction(async (transaction) => {
      const locked = await transaction.query<{ id: string }>({
        text: `SELECT id FROM ${filesTable(site)} WHERE id = ANY ($1) AND ${isDue} FOR UPDATE SKIP LOCKED`,
        values: [due],
      });
      const ids = locked.map(({ id }) => id);
      const held = await heldAmong(site, transaction, ids);
      const kept = await transaction.query<{ id: string }>({
        text: `UPDATE ${filesTable(site)} SET state = 'attached', expires_at = NULL
                WHERE id = ANY ($1) AND state <> 'pending' RETURNING id`,
        values: [[...held]],
      });
      const spared = new Set(kept.map(({ id }) => id));
      await discard(
        site,
        transaction,
        ids.filter((id) => !spared.has(id)),
      );
    });
  }
}

/** While a presigned URL can still write to the store, the row stays, to count against its uploader and be swept again. */
async function deleteDiscarded(site: FileSite, { exclusively, signal }: SweepOptions): Promise<number> {
  const [table, isDue] = [filesTable(site), `state = 'discarded' AND expires_at <= now()`];
  let deleted = 0;
  for await (const due of batches(site, isDue, DELETED_AT_ONCE, signal)) {
    await exclusively(async () => {
      // A restore may have brought some back since they were found.
      const still = await site.database.query<{ id: string }>({
        text: `SELECT id FROM ${table} WHERE id = ANY ($1) AND ${isDue}`,
        values: [due],
      });
      const ids = still.map(({ id }) => id);
      await Promise.all(ids.map((id) => site.storage.deleteFolder(fileFolder(site.tenantId, id))));
      await site.database.query({
        text: `WITH waiting AS (UPDATE ${table} SET expires_at = open_until WHERE id = ANY ($1) AND open_until > now())
               DELETE FROM ${table} WHERE id = ANY ($1) AND (open_until > now()) IS NOT TRUE`,
        values: [ids],
      });
      deleted += ids.length;
    });
  }
  return deleted;
}

async function* batches(site: FileSite, where: string, size: number, signal?: AbortSignal): AsyncGenerator<string[]> {
  for (let after: string | undefined = NO_ID; after;) {
    signal?.throwIfAborted();
    const rows: { id: string }[] = await site.database.query<{ id: string }>({
      text: `SELECT id FROM ${filesTable(site)} WHERE id > $1 AND ${where} ORDER BY id LIMIT ${size}`,
      values: [after],
    });
    if (rows.length > 0) yield rows.map(({ id }) => id);
    after = rows[size - 1]?.id;
  }
}
