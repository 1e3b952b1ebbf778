import { tenantFolder, VARIANTS_FOLDER } from '../keys.ts';
import { ORPHAN_TIME } from '../limits.ts';
import { filesTable, hasFilesTable, type FileSite } from '../site.ts';
import { isFileId } from '../stored-file.ts';
import { CHECKED_AT_ONCE, DELETED_AT_ONCE, type SweepOptions } from './sweep-options.ts';

/** Deletes the objects that no row accounts for. A crash, a restore or a second use of a presigned URL leaves them. */
export async function deleteStrays(site: FileSite, options: SweepOptions): Promise<number> {
  const { thorough, exclusively, immediate, signal } = options;
  if (!thorough) return 0;
  const before = immediate ? Infinity : Date.now() - ORPHAN_TIME.max * 1000;
  const keys: string[] = [];
  let deleted = 0;
  const drain = async (): Promise<void> => {
    const suspects = await straysAmong(site, keys.splice(0));
    while (suspects.length > 0) {
      await exclusively(async () => {
        const strays = await straysAmong(site, suspects.splice(0, DELETED_AT_ONCE));
        await Promise.all(strays.map((key) => site.storage.delete(key)));
        deleted += strays.length;
      });
    }
  };
  for await (const { key, modifiedAt } of site.storage.list(tenantFolder(site.tenantId))) {
    signal?.throwIfAborted();
    if (modifiedAt.getTime() < before && keys.push(key) === CHECKED_AT_ONCE) await drain();
  }
  await drain();
  return deleted;
}

/** A row is always made before its objects, and one that has no content yet owns all that is in its folder. */
async function straysAmong(site: FileSite, keys: readonly string[]): Promise<string[]> {
  const objects = keys.flatMap((key) => {
    const [id = '', name] = key.slice(tenantFolder(site.tenantId).length).split('/');
    return isFileId(id) ? { key, id, name } : [];
  });
  const contents = await contentsOf(
    site,
    objects.map(({ id }) => id),
  );
  return objects.flatMap(({ key, id, name }) => {
    const content = contents.get(id);
    const isOwned = content !== undefined && (content === null || name === content || name === VARIANTS_FOLDER);
    return isOwned ? [] : key;
  });
}

async function contentsOf(site: FileSite, ids: readonly string[]): Promise<Map<string, string | null>> {
  if (ids.length === 0 || !(await hasFilesTable(site))) return new Map();
  const rows = await site.database.query<{ id: string; content: string | null }>({
    text: `SELECT id, content FROM ${filesTable(site)} WHERE id = ANY ($1)`,
    values: [ids],
  });
  return new Map(rows.map(({ id, content }) => [id, content]));
}
