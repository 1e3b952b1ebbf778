export { pathTemplate, routeTable, type Access, type EndpointSpec } from './api/endpoint.ts';
export { migrateRegistry, startControlPlane, startControlWorker } from './start.ts';
export { OUTBOX_FORMATS } from './events/outbox-formats.ts';
