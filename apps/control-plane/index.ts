export { pathTemplate, routeTable, successStatus, type Access, type EndpointSpec } from './api/endpoint.ts';
export { diagnose } from './doctor/diagnose.ts';
export type { Finding } from './doctor/finding.ts';
export { migrateRegistry, startControlPlane, startControlWorker } from './start.ts';
export { OUTBOX_FORMATS } from './events/outbox-formats.ts';
