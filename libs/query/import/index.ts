export { importRows, type Imported, type ImportOptions } from './import.ts';
export { IMPORT_TIME, LISTED_ROW_ERRORS } from './limits.ts';
export { describeRowError } from './rejects.ts';
export type { RowSource, SourceRow } from './source.ts';
