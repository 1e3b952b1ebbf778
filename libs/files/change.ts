import type { z } from 'zod';
import { Problem } from '#problem';
import { actorIdOf, actorTypeOf, fileStatement, type FileSql } from '#query';
import { qualify, type Queryable } from '#sql';
import { AUDIT_TABLE, type FileState } from '#system-tables';
import type { labelChanges } from './labels.ts';
import { filesTable, type FileCall } from './site.ts';
import { FILE_COLUMNS, isFileId, noSuchFile, type StoredFile } from './stored-file.ts';
import { discard } from './upkeep/discard.ts';
import { heldAmong } from './upkeep/holders.ts';

/** No model can have this name. */
const AUDIT_MODEL = 'terrace.file';

export function relabelFile(call: FileCall, id: string, changes: z.output<typeof labelChanges>): Promise<StoredFile> {
  const write = (sql: FileSql): string =>
    `SELECT (${sql.changeable()}) IS TRUE AS allowed FROM ${sql.from}
      WHERE ${sql.fence(`file.id = ${sql.slot('uuid', 0)}`, sql.readable())} FOR NO KEY UPDATE OF file`;
  return withLocked<{ allowed: boolean }, StoredFile>(call, id, 'relabel', write, async (transaction, { allowed }) => {
    if (!allowed) {
      throw new Problem('forbidden', 'To change a file you must be allowed to update every field that holds it.');
    }
    const [file] = await transaction.query<StoredFile>({
      text: `UPDATE ${filesTable(call)} file
                SET name = coalesce($2, name), folder = coalesce($3, folder), tags = coalesce($4, tags)
              WHERE id = $1 RETURNING ${FILE_COLUMNS}`,
      values: [id, changes.name ?? null, changes.folder ?? null, changes.tags ?? null],
    });
    if (!file) throw noSuchFile();
    // A name can be personal data, so the log says only what was set.
    await audit(call, transaction, id, 'update', { changed: Object.keys(changes) });
    return file;
  });
}

/** Takes a file that no record holds, or an upload that was only begun, out of reach at once. */
export function deleteFile(call: FileCall, id: string): Promise<void> {
  const write = (sql: FileSql): string => {
    const reach = `(${sql.readable()} OR ${sql.ownUpload('pending')} OR ${sql.ownUpload('uploaded')})`;
    return `SELECT file.state FROM ${sql.from}
      WHERE ${sql.fence(`file.id = ${sql.slot('uuid', 0)}`, reach)} FOR UPDATE OF file`;
  };
  return withLocked<{ state: FileState }, void>(call, id, 'delete', write, async (transaction, { state }) => {
    // Only a service key can reach an attached file without a record that holds it.
    const isHeld =
      state === 'attached' && (call.principal.kind !== 'service' || (await heldAmong(call, transaction, [id])).has(id));
    if (isHeld) {
      const detail = 'A record holds the file, perhaps a deleted or hidden one. Take it out of its records first.';
      throw new Problem('still_referenced', detail);
    }
    await discard(call, transaction, [id]);
    await audit(call, transaction, id, 'delete');
  });
}

async function withLocked<Row, Result>(
  call: FileCall,
  id: string,
  shape: string,
  lock: (sql: FileSql) => string,
  work: (transaction: Queryable, row: Row) => Promise<Result>,
): Promise<Result> {
  if (!isFileId(id)) throw noSuchFile();
  return call.database.transaction(async (transaction) => {
    const [row] = await transaction.query<Row>(fileStatement(call, shape, [id], lock));
    if (!row) throw noSuchFile();
    return work(transaction, row);
  });
}

async function audit(
  call: FileCall,
  transaction: Queryable,
  id: string,
  action: string,
  after?: object,
): Promise<void> {
  const { principal, requestId, address } = call;
  await transaction.query({
    text: `INSERT INTO ${qualify(call.namespace, AUDIT_TABLE)}
             (model, record_id, action, actor_type, actor_id, request_id, address, after)
           VALUES ($1, $2, $3, $4, $5, $6, $7, $8)`,
    values: [
      AUDIT_MODEL,
      id,
      action,
      actorTypeOf(principal),
      actorIdOf(principal),
      requestId,
      address,
      after ? JSON.stringify(after) : null,
    ],
  });
}
