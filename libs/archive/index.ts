export {
  IN_MANIFEST,
  LEFT_OUT,
  SHARED_TABLES,
  SYSTEM_TABLES,
  type Sealing,
  type SharedTable,
  type Topic,
} from './copy/inventory.ts';
export { untilAborted } from './copy/load-table.ts';
export { loadTenant, type LoadOptions } from './copy/load-tenant.ts';
export type { Manifest, TableEntry, TenantCopy } from './copy/manifest.ts';
export { readTenant, type CopySite } from './copy/read-tenant.ts';
export { adoptRecord } from './copy/record.ts';
export { rehearseLoad } from './copy/rehearse.ts';
export { reporting } from './copy/reporting.ts';
export { ownedBy, type CopiedColumn, type ReadOptions } from './copy/selection.ts';
export {
  COPY_SETTINGS,
  isTenant,
  listOf,
  readColumns,
  readSequences,
  tally,
  verbatim,
  type TypedColumn,
} from './copy/tables.ts';
export { vetManifest } from './copy/vet.ts';
export { ARCHIVE_KEY, recoverKey, type Header } from './file/header.ts';
export { readArchive, type OpenArchive } from './file/read-archive.ts';
export { writeArchive } from './file/write-archive.ts';
export * from './limits.ts';
