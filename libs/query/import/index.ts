export { importRows, type Imported } from './import.ts';
export { LISTED_ROW_ERRORS } from './limits.ts';
export { describeRowError } from './rejects.ts';
export type { RowSource, SourceRow } from './source.ts';
