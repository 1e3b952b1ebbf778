import type { Limit } from '#problem';

export const EVENT_RETENTION: Limit = { name: 'eventRetention', max: 7, unit: 'days' };
export function runtimeStreams(max: number): Limit {
  return { name: 'runtimeStreams', max, unit: 'open streams on one runtime', code: 'overloaded' };
}
export const TENANT_STREAMS: Limit = {
  name: 'tenantStreams',
  max: 5000,
  unit: 'open streams of a tenant on one runtime',
  code: 'rate_limited',
};
export const USER_STREAMS: Limit = {
  name: 'userStreams',
  max: 100,
  unit: 'open streams of a user, or of an anonymous address, on one runtime',
  code: 'rate_limited',
};
export const STREAM_STALL: Limit = { name: 'streamStall', max: 15_000, unit: 'ms without taking what was sent' };
export const TICKET_TIME: Limit = { name: 'ticketTime', max: 60_000, unit: 'ms to open a stream with a ticket' };

/** Counting a queue of this length takes long enough that it is done only so often. */
export const LONG_QUEUE = 1000;
export const RECOUNT_MS = 2000;
