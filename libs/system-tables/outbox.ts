import { SYSTEM_PREFIX } from './names.ts';

/** Holds what the tenants of a database share, so that one query finds the events of all of them. */
export const EVENTS_SCHEMA = 'terrace_events';
/** The version of that schema's tables that this code makes. */
export const EVENTS_FORMAT = 3;
export const OUTBOX_TABLE = `${EVENTS_SCHEMA}.outbox`;

/** An immutable function in each tenant's namespace that gives its id. Statements so stay the same for all tenants. */
export const TENANT_ID_FUNCTION = `${SYSTEM_PREFIX}tenant_id`;
