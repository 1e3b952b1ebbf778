import type { Limit } from '#problem';

export const OUTBOUND_TIME: Limit = { name: 'outboundTime', max: 10_000, unit: 'milliseconds for an outbound call' };
export const OUTBOUND_BYTES: Limit = { name: 'outboundBytes', max: 1024 * 1024, unit: 'bytes in its response' };
export const OUTBOUND_REDIRECTS: Limit = { name: 'outboundRedirects', max: 5, unit: 'redirects' };

/** libuv gives lookups two threads. The other stays free for Terrace's own database, Redis and storage. */
export const LOCAL_LOOKUPS: Limit = { name: 'localLookups', max: 1, unit: "lookups at once in the system's resolver" };
export const LOCAL_LOOKUPS_WAITING: Limit = {
  name: 'localLookupsWaiting',
  max: 1000,
  unit: 'lookups of one name waiting',
};
