export { release, unseal } from './fence.ts';
export { moveTenant, type MoveReport } from './move-tenant.ts';
export { claimSite, dropCopy } from './spare-copy.ts';
