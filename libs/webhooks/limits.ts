import type { Limit } from '#problem';

export const WEBHOOKS: Limit = { name: 'webhooks', max: 20, unit: 'webhooks in a tenant' };
export const WEBHOOK_URL: Limit = { name: 'webhookUrl', max: 2000, unit: 'characters' };
export const WEBHOOK_EVENTS: Limit = { name: 'webhookEvents', max: 100, unit: 'event types' };
export const WEBHOOK_TIME: Limit = { name: 'webhookTime', max: 15, unit: 'seconds for an answer' };
export const WEBHOOK_REQUESTS: Limit = { name: 'webhookRequests', max: 16, unit: 'requests at once to a webhook' };
export const SECRET_OVERLAP: Limit = { name: 'secretOverlap', max: 604_800, unit: 'seconds' };

/** The pauses between the attempts of a delivery. They add up to just under three days. */
export const RETRY_SECONDS = [2, 10, 60, 300, 1800, 7200, 18_000, 36_000, 86_400, 86_400];
/** A webhook is disabled by a failure this long after the first, with no success between them. */
export const FAILING_HOURS = 48;
