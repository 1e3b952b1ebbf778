export { OUTBOUND_TIME } from './limits.ts';
export { OutboundError, type OutboundFailure } from './outbound-error.ts';
export { createOutbound, Outbound, type OutboundOptions, type OutboundRequest } from './outbound.ts';
