import { createReadStream } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join, parse } from 'node:path';
import type { PassThrough, Readable } from 'node:stream';
import { statOf } from '../disk.ts';
import { pathOf } from '../remote/control-plane.ts';

/** What `terrace import` sends. */
export interface Upload {
  /** Under the tenant. */
  readonly route: string;
  readonly size?: number;
  readonly format?: string;
  readonly open: () => Readable;
}

export async function uploadOf(path: string, model: string | undefined): Promise<Upload> {
  if (path === '-') {
    if (model === undefined) throw new Error('Standard input has no name. Say which model it is for, with --model.');
    return { route: pathOf('import', model), open: () => process.stdin };
  }
  const found = await statOf(path);
  const { name, ext } = parse(path);
  const { formatOfEmpty, isDataFile } = await import('#transfer');
  if (found.isDirectory()) {
    if (model !== undefined)
      throw new Error('--model is for one file. The files of a folder are named for their models.');
    return zipped(path, (await readdir(path)).filter(isDataFile));
  }
  return {
    route: model === undefined && ext.toLowerCase() === '.zip' ? '/import' : pathOf('import', model ?? name),
    size: found.isFile() ? found.size : undefined,
    format: found.isFile() ? formatOfEmpty(path, found.size) : undefined,
    open: () => createReadStream(path),
  };
}

/** A folder goes as one zip, so that it loads in one transaction. */
async function zipped(folder: string, files: readonly string[]): Promise<Upload> {
  if (files.length === 0) throw new Error(`${folder} has no CSV, TSV, JSON, JSON Lines, xlsx or Parquet file.`);
  const { default: yazl } = await import('yazl');
  return {
    route: '/import',
    open() {
      const zip = new yazl.ZipFile();
      const output = zip.outputStream as PassThrough;
      zip.on('error', (error: Error) => output.destroy(error));
      // Stored, since a file that compresses very well would be taken for a zip bomb.
      for (const file of files) zip.addFile(join(folder, file), file, { compress: false });
      zip.end();
      return output;
    },
  };
}
