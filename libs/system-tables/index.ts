export { auditTables } from './audit.ts';
export { AUDIT_TABLE, fenceName, STATE_TABLE, SYSTEM_PREFIX } from './names.ts';
export { readState, stateTables, type TenantState } from './state.ts';
