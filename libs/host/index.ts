export { Host, openHost } from './host.ts';
export { nestLogger, withHost } from './nest.ts';
