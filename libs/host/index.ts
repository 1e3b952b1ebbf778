export { Host } from './host.ts';
export { nestLogger, withHost } from './nest.ts';
