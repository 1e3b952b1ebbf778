import { Problem } from '#problem';
import type { Facts } from '../content/inspection.ts';
import { contentKey } from '../keys.ts';
import { ORPHAN_TIME } from '../limits.ts';
import { filesTable, type FileSite } from '../site.ts';
import { FILE_COLUMNS, type StoredFile } from '../stored-file.ts';

/** Content that has been stored and checked, for a row that is still pending. */
export interface Arrival extends Facts {
  readonly id: string;
  readonly content: string;
}

/** Makes the upload a file. A row is settled once, so what a file holds never changes. It is safe to repeat. */
export async function settle(site: FileSite, arrival: Arrival): Promise<StoredFile> {
  const { id, content, size, type, sha256 } = arrival;
  const [file] = await site.database.query<StoredFile>({
    text: `UPDATE ${filesTable(site)} file
              SET state = 'uploaded', content = $2, size = $3, type = $4, sha256 = $5,
                  expires_at = now() + interval '${ORPHAN_TIME.max} seconds'
            WHERE id = $1 AND (state = 'pending' OR state = 'uploaded' AND content = $2)
           RETURNING ${FILE_COLUMNS}`,
    values: [id, content, size, type, sha256],
  });
  if (file) return file;
  await site.storage.delete(contentKey(site.tenantId, arrival));
  throw new Problem('invalid_state', 'The upload was finalized, deleted or swept in the meantime.');
}
