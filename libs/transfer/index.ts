export type { Bytes } from './bytes.ts';
export { formatOfEmpty, isDataFile } from './file-names.ts';
export { openFolder } from './folder.ts';
export { fieldName, modelName } from './infer/draft.ts';
export { inferModel, type Inferred } from './infer/infer.ts';
export { IMPORT_BYTES } from './limits.ts';
export { datasetNamed, looseName } from './names.ts';
export {
  DATE_ORDERS,
  DECIMAL_MARKS,
  IMPORT_FORMATS,
  takeChoice,
  takeReadOptions,
  type ReadOptions,
} from './options.ts';
export { previewFile } from './preview.ts';
export { openSource, type FileSource, type FileToImport, type Importer } from './source.ts';
export { EXPORT_FORMAT_NAMES, EXPORT_FORMATS, type ExportFormat } from './write/formats.ts';
