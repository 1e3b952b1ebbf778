import type { Limit } from '#problem';

/** A page ends early once it holds this much, and its cursor leads on from there. */
export const PAGE_BYTES: Limit = { name: 'auditPageBytes', max: 16 * 1024 * 1024, unit: 'bytes of records in a page' };
export const SEAL_ENTRIES: Limit = { name: 'sealEntries', max: 1000, unit: 'entries under one seal' };
