import { fileStatement, type FileSql } from '#query';
import type { FileCall } from './site.ts';
import { FILE_COLUMNS, isFileId, noSuchFile, type StoredFile } from './stored-file.ts';

/** The file, if the caller may read it. */
export function findFile(call: FileCall, id: string): Promise<StoredFile> {
  return find(call, id, 'readable');
}

/** The file that a valid link leads to. A link outlives its maker's access, but not the file's records. */
export function findLinkedFile(call: FileCall, id: string): Promise<StoredFile> {
  return find(call, id, 'linkable');
}

async function find(call: FileCall, id: string, condition: 'readable' | 'linkable'): Promise<StoredFile> {
  if (!isFileId(id)) throw noSuchFile();
  const write = (sql: FileSql): string =>
    `SELECT ${FILE_COLUMNS} FROM ${sql.from} WHERE ${sql.fence(`file.id = ${sql.slot('uuid', 0)}`, sql[condition]())}`;
  const [file] = await call.database.query<StoredFile>(fileStatement(call, `find ${condition}`, [id], write));
  if (!file) throw noSuchFile();
  return file;
}
