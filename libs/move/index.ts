export { release } from './fence.ts';
export { moveTenant, type MoveReport, type MoveSteps } from './move-tenant.ts';
export type { Site } from './moved-tables.ts';
export { claimSite, dropCopy } from './spare-copy.ts';
