import type { Limit } from '#problem';

export const OUTBOUND_TIME: Limit = { name: 'outboundTime', max: 10_000, unit: 'milliseconds for an outbound call' };
export const OUTBOUND_BYTES: Limit = { name: 'outboundBytes', max: 1024 * 1024, unit: 'bytes in its response' };
export const OUTBOUND_REDIRECTS: Limit = { name: 'outboundRedirects', max: 5, unit: 'redirects' };
