/** Holds what the tenants of a database share, so that one query finds the events of all of them. */
export const EVENTS_SCHEMA = 'terrace_events';
/** The version of that schema's tables that this code makes. */
export const EVENTS_FORMAT = 3;
export const OUTBOX_TABLE = `${EVENTS_SCHEMA}.outbox`;
