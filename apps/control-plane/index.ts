export { pathTemplate, routeTable, type Access, type EndpointSpec } from './api/endpoint.ts';
export { startControlPlane, startControlWorker, type RunningWorker } from './start.ts';
