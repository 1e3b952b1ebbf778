import { invalidParameter, Parameters, type Dataset, type Imported } from '#query';
import { takeReadOptions, type FileSource, type ReadOptions } from '#transfer';

export interface ImportRequest {
  readonly read: ReadOptions;
  readonly preview: boolean;
  readonly dryRun: boolean;
  readonly skipBadRows: boolean;
  readonly upsert: boolean;
  /** Empty for the model's key. */
  readonly onConflict: readonly string[];
  readonly progress: boolean;
}

/** `dataset` is absent for a zip of several files. */
export function readImportRequest(query: string, dataset: Dataset | undefined): ImportRequest {
  const parameters = new Parameters(query);
  const onConflict = parameters.takeNames('onConflict');
  const request = {
    read: takeReadOptions(parameters),
    preview: parameters.takeBoolean('preview'),
    dryRun: parameters.takeBoolean('dryRun'),
    skipBadRows: parameters.takeBoolean('skipBadRows'),
    upsert: parameters.takeBoolean('upsert') || onConflict.length > 0,
    onConflict,
    progress: parameters.takeBoolean('progress'),
  };
  parameters.finish();
  if (onConflict.length > 0 && (!dataset || dataset.relation)) {
    throw invalidParameter('onConflict', 'It is for the file of one model. upsert=true matches each model by its key.');
  }
  if (request.preview && !dataset) throw invalidParameter('preview', 'It is for one file, and not for a zip.');
  return request;
}

export function conflictFields(
  { upsert, onConflict }: ImportRequest,
  { model, relation }: Dataset,
): readonly string[] | undefined {
  if (!upsert || relation) return undefined;
  return onConflict.length > 0 ? onConflict : model.key;
}

/** `{ imported }`, and whatever else the request gives reason to say. */
export function reportOf(request: ImportRequest, { sources, errors }: Imported, files: readonly FileSource[]): object {
  const countsOf = (some: Imported['sources']): object => {
    const sum = (name: 'created' | 'updated' | 'skipped'): number =>
      some.reduce((total, source) => total + source[name], 0);
    const [created, updated] = [sum('created'), sum('updated')];
    return {
      imported: created + updated,
      ...(request.upsert && { created, updated }),
      ...(request.skipBadRows && { skipped: sum('skipped') }),
    };
  };
  const named = sources.filter(({ file }) => file !== undefined);
  const notes = files.flatMap((file) => file.notes());
  return {
    ...countsOf(sources),
    ...(request.dryRun && { dryRun: true }),
    ...(request.skipBadRows && { errors }),
    ...(named.length > 0 && {
      files: named.map((source) => ({ file: source.file, model: source.dataset, ...countsOf([source]) })),
    }),
    ...(notes.length > 0 && { notes }),
  };
}
