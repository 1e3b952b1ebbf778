export { eventJson, eventJsonHead, modelEmitting, typeOf, type EventBatch, type EventHeader } from './event.ts';
export { prepareOutbox, readFormat, type OutboxFormat } from './format.ts';
export { readBounds, readHeaders, sweepEvents, type Bounds } from './history.ts';
export { groupAlike, judgeEvents, type Verdict } from './judge.ts';
export * from './limits.ts';
export { Marker } from './marker.ts';
export {
  claimMarks,
  hastenMark,
  MARKED_CHANNEL,
  markTenants,
  measureMarks,
  recheckIn,
  settleMark,
  type Backlog,
  type Mark,
} from './marks.ts';
export { RELAYED_CHANNEL, relayBatch, tenantsWaiting } from './relay.ts';
export type { Recorder } from './set-aside.ts';
export {
  createStream,
  EVENT_ORIGINS,
  forgetEvents,
  outboxTables,
  setAsideTables,
  STREAMS_TABLE,
  type Outbox,
} from './tables.ts';
