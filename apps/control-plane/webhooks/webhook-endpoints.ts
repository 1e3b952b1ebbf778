import { z } from 'zod';
import { SECRET_OVERLAP, WEBHOOK_EVENTS, WEBHOOK_TIME, WEBHOOK_URL } from '#webhooks';
import { endpoint } from '../api/endpoint.ts';
import { byId, timestamp } from '../api/fields.ts';
import { pageOf, pageQuery } from '../api/paging.ts';

const DEFAULT_OVERLAP_SECONDS = 86_400;

const settings = {
  url: z
    .url({ protocol: /^https?$/, error: 'must be an http or https URL', abort: true })
    .max(WEBHOOK_URL.max, `must be at most ${WEBHOOK_URL.max} characters long`)
    .refine((url) => !new URL(url).username && !new URL(url).password, 'must not hold credentials'),
  events: z.array(z.string()).min(1, 'must name at least one type of event').max(WEBHOOK_EVENTS.max),
  where: z.string().nullable(),
  timeoutSeconds: z.int().min(1).max(WEBHOOK_TIME.max),
};

const webhookView = z.object({
  id: z.string(),
  url: z.string(),
  events: z.array(z.string()),
  where: z.string().nullable(),
  timeoutSeconds: z.int(),
  status: z.enum(['active', 'paused', 'disabled']),
  failingSince: timestamp.nullable(),
  createdAt: timestamp,
});
const withSecret = webhookView.extend({ secret: z.string() });

// A URL can itself be a credential, so reading takes an admin too.
export const ONE_WEBHOOK = { path: '/tenants/:slug/webhooks/:id', access: 'admin', params: byId } as const;

export const CREATE = endpoint({
  method: 'POST',
  path: '/tenants/:slug/webhooks',
  summary: 'Create a webhook, whose secret is shown only in this answer',
  access: 'admin',
  body: z.object({
    ...settings,
    where: settings.where.default(null),
    timeoutSeconds: settings.timeoutSeconds.default(WEBHOOK_TIME.max),
  }),
  status: 201,
  output: withSecret,
});

export const LIST = endpoint({
  method: 'GET',
  path: '/tenants/:slug/webhooks',
  summary: 'List webhooks, newest first',
  access: 'admin',
  query: pageQuery,
  output: pageOf(webhookView),
});

export const SHOW = endpoint({ ...ONE_WEBHOOK, method: 'GET', summary: 'Show a webhook', output: webhookView });

export const CHANGE = endpoint({
  ...ONE_WEBHOOK,
  method: 'PATCH',
  summary: 'Change, pause or resume a webhook',
  body: z.object({ ...settings, status: z.enum(['active', 'paused']) }).partial(),
  output: webhookView,
});

export const DELETE = endpoint({ ...ONE_WEBHOOK, method: 'DELETE', summary: 'Delete a webhook and its deliveries' });

export const ROTATE = endpoint({
  ...ONE_WEBHOOK,
  method: 'POST',
  path: `${ONE_WEBHOOK.path}/rotate`,
  summary: 'Replace the secret of a webhook; the old one signs too until the overlap ends',
  body: z.object({ overlapSeconds: z.int().min(0).max(SECRET_OVERLAP.max).default(DEFAULT_OVERLAP_SECONDS) }),
  output: withSecret,
});
