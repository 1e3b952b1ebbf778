import type { Client } from '../../test/support/index.ts';
import type { Row } from './schema.ts';
import type { Tenant } from './tenants.ts';
import { isPassing, type Traffic } from './traffic.ts';

/** Lists a tenant's newest rows, which must all be its own. */
export async function browse(traffic: Traffic, { slug, user }: Tenant): Promise<void> {
  const answer = await traffic.send<{ items: Row[] }>(user, { method: 'GET', path: '/api/entry?sort=-id&limit=5' });
  if (isPassing(answer)) return;
  if (answer.status !== 200) return traffic.report('answers', `A list of ${slug} got ${answer.status}: ${answer.text}`);
  for (const { home, tag } of answer.body.items) {
    if (home !== slug) traffic.report('isolation', `A list of ${slug} showed ${tag}, which belongs in ${home}`);
  }
}

/** Uses one tenant's key and user's token on another, as a misconfigured client would. */
export async function knock(traffic: Traffic, from: Tenant, door: Client): Promise<void> {
  const body = { tag: `${from.slug}-astray`, mark: `${from.slug}-astray`, home: from.slug };
  for (const [kind, { token }] of Object.entries({ key: from.service, token: from.user })) {
    for (const ask of [{ method: 'GET' }, { method: 'POST', body }] as const) {
      const answer = await traffic.send(door.as(token), { ...ask, path: '/api/entry' });
      if (answer.status === 401 || isPassing(answer)) continue;
      const text = `A ${kind} of ${from.slug} got ${answer.status} for a ${ask.method} at ${new URL(door.url).pathname}`;
      traffic.report('isolation', text);
    }
  }
}
