import { createReadStream } from 'node:fs';
import { parse } from 'node:path';
import { Readable } from 'node:stream';
import { Problem } from '#problem';
import { statOf } from '../disk.ts';
import { counted, note, print, type OutputOptions } from '../terminal/output.ts';
import { withProgress } from '../terminal/progress.ts';
import { readQuery, type ReadFlags } from './read-options.ts';
import { refusedImport } from './row-errors.ts';

export async function infer(path: string, options: OutputOptions & ReadFlags & { model?: string }): Promise<void> {
  const found = await statOf(path);
  if (!found.isFile()) throw new Error(`${path} is not a file.`);
  const [{ Parameters }, { inferModel, takeReadOptions }] = await Promise.all([import('#query'), import('#transfer')]);
  const { size } = found;
  const read = (start = 0, end = size): AsyncIterable<Buffer> =>
    start < end ? createReadStream(path, { start, end: end - 1 }) : Readable.from([]);
  try {
    const readOptions = takeReadOptions(new Parameters(readQuery(options).toString()));
    const inferred = await withProgress(`Reading ${path}`, () =>
      inferModel({ size, read }, options.model ?? parse(path).name, readOptions),
    );
    print(options, inferred, inferred.source.trimEnd());
    if (options.json) return;
    for (const remark of inferred.notes) note(remark);
    note(
      `Drafted from ${counted(inferred.rows, 'row')}. It has no @@allow rule yet, so only a service key can reach it.`,
    );
  } catch (error) {
    throw error instanceof Problem
      ? refusedImport({ code: error.code, detail: error.message, errors: error.errors })
      : error;
  }
}
