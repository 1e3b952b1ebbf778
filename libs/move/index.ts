export { release, unseal } from './fence.ts';
export { moveTenant, type MoveReport, type MoveSteps } from './move-tenant.ts';
export { claimSite, dropCopy } from './spare-copy.ts';
