export { IN_MANIFEST, LEFT_OUT, SHARED_TABLES, SYSTEM_TABLES, type Topic } from './copy/inventory.ts';
export { loadTenant, type LoadOptions } from './copy/load-tenant.ts';
export type { Manifest, TableEntry, TenantCopy } from './copy/manifest.ts';
export { readTenant, type CopySite } from './copy/read-tenant.ts';
export { adoptRecord, type Provenance } from './copy/record.ts';
export type { CopiedColumn, ReadOptions } from './copy/selection.ts';
export * from './limits.ts';
