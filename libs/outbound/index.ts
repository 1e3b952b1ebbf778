export { OUTBOUND_TIME } from './limits.ts';
export { OutboundError } from './outbound-error.ts';
export { createOutbound, Outbound, type OutboundRequest } from './outbound.ts';
