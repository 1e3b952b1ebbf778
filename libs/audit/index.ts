export { anchorContext, newAnchor, type Anchor, type Chain } from './chain.ts';
export { countEntries, entryJson, readEntries, type AuditEntry, type AuditFilter } from './entries.ts';
export { csvCell, EXPORT_FORMATS, exportEntries } from './export.ts';
export { AuditMarks, markTenants } from './marks.ts';
export { sealLog } from './seal.ts';
export { trimLog } from './trim.ts';
export { BROKEN_ANCHOR, FAULT_REASONS, verifyLog, type Verification } from './verify.ts';
