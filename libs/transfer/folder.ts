import { posix } from 'node:path';
import { Problem } from '#problem';
import { didYouMean, type Dataset } from '#query';
import type { Schema } from '#schema';
import { sliceOf, unreadable, type Bytes } from './bytes.ts';
import { refusedFile } from './columns.ts';
import { isDataFile } from './file-names.ts';
import { datasetNamed } from './names.ts';
import { isZip, openZip, type ZipEntry } from './zip.ts';

export interface FolderFile extends ZipEntry {
  readonly file: string;
  readonly dataset: Dataset;
}

/** The data files of a zip, each with the dataset that it is named for. Other files, such as a README, are passed over. */
export async function openFolder(schema: Schema, bytes: Bytes): Promise<FolderFile[]> {
  const zip = isZip(await sliceOf(bytes, 0, 4)) ? await openZip(bytes) : undefined;
  if (!zip || zip.has('[Content_Types].xml')) {
    throw unreadable(
      'This route takes a zip of files that are named for their models. Send one file to /import/{model}.',
    );
  }
  const files = [...zip]
    .filter(([path]) => isDataFile(path))
    .toSorted(([a], [b]) => (a < b ? -1 : 1))
    .map(([file, entry]) => ({ ...entry, file, dataset: datasetNamed(schema, posix.parse(file).name) }))
    .filter(({ file, dataset }) => dataset ?? !/\.txt$/i.test(file));

  const errors = files
    .filter(({ dataset }) => !dataset)
    .map(({ file }) => {
      const advice = didYouMean(posix.parse(file).name, [...schema.models.keys()]) || ' Rename it, or take it out.';
      return { file, code: 'model_not_found', message: `The file is named for no model of the schema.${advice}` };
    });
  if (errors.length > 0 && schema.models.size === 0)
    throw new Problem('model_not_found', 'There are no models. Deploy a schema first.');
  if (errors.length > 0) throw refusedFile(errors);
  if (files.length === 0) throw unreadable('There is no CSV, TSV, JSON, JSON Lines, xlsx or Parquet file to import.');
  return files.flatMap(({ dataset, ...rest }) => (dataset ? { ...rest, dataset } : []));
}
