export { eventJson, modelEmitting, typeOf, type EventBatch, type EventHeader } from './event.ts';
export { readBounds, readHeaders, sweepEvents, type Bounds } from './history.ts';
export * from './limits.ts';
export { claimMarks, MARKED_CHANNEL, markTenants, measureMarks, settleMark, type Backlog, type Mark } from './marks.ts';
export { RELAYED_CHANNEL, relayBatch, tenantsWaiting } from './relay.ts';
export { createOutbox, createStream, forgetEvents, STREAMS_TABLE, type Outbox } from './tables.ts';
