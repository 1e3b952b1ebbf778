import { fileHoldersOf, type FileHolder } from '#schema';
import type { Statement } from '#sql';
import { FILES_TABLE } from '#system-tables';
import type { Asker } from '../read/read.ts';
import { compile, type SqlBuilder } from '../sql/builder.ts';
import { compileCached } from '../sql/statement-cache.ts';
import { changeableFile, isOwnUpload, linkableFile, mayUploadTo, readableFile } from './access.ts';

/** The pieces of a statement about files. Each condition is on the row `file`, and is explained in `access.ts`. */
export interface FileSql extends Pick<SqlBuilder, 'fence' | 'slot'> {
  /** The files table, as `file`. */
  readonly from: string;
  readonly readable: () => string;
  readonly changeable: () => string;
  readonly linkable: () => string;
  readonly ownUpload: (state: 'pending' | 'uploaded') => string;
}

/** `shape` must name everything that `write` reads. Its slots refer to `values`. */
export function fileStatement(
  { schema, principal, namespace }: Asker,
  shape: string,
  values: readonly unknown[],
  write: (sql: FileSql) => string,
): Statement {
  const compiled = compileCached(schema, principal, `files ${shape}`, (sql) =>
    write({
      from: `${sql.table(FILES_TABLE)} file`,
      fence: (...conditions) => sql.fence(...conditions),
      slot: (sqlType, index) => sql.slot(sqlType, index),
      readable: () => readableFile(sql, 'file'),
      changeable: () => changeableFile(sql, 'file'),
      linkable: () => linkableFile(sql, 'file'),
      ownUpload: (state) => isOwnUpload(sql, 'file', state),
    }),
  );
  return compiled.bind(namespace, { principal, values });
}

/** The File fields that the caller might be allowed to write. With none, they have no reason to upload. */
export function uploadTargets({ schema, principal }: Asker): FileHolder[] {
  let targets: FileHolder[] = [];
  compile(schema, principal, (sql) => {
    targets = fileHoldersOf(schema).filter((holder) => mayUploadTo(sql, holder));
    return '';
  });
  return targets;
}
