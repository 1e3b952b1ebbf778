import { inParallel } from '#fair-queue';
import { withDatabase } from '#postgres';
import { Client, succeeded, testConnections } from '../../test/support/index.ts';
import { PASSWORD } from '../../test/support/tenant.ts';
import type { Installation } from '../harness/installation.ts';
import { progress } from '../harness/scenario.ts';
import { SHOP_SCHEMA, stockSql } from './shop.ts';

/** A tenant, and whom to call it as. */
export interface Shopper {
  readonly slug: string;
  readonly token?: string;
}

const FLEET = 'shops';
const WIDTH = 4;

export function shopSlugs(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `shop-${index}`);
}

// Each function here passes over what an earlier run has done, even one that was interrupted.

async function openFleet({ terrace }: Installation): Promise<void> {
  await succeededOrExists(terrace.operator.post('/fleets', { name: FLEET }));
  await succeeded(terrace.operator.post(`/fleets/${FLEET}/rollouts?wait=true`, { source: SHOP_SCHEMA }));
}

/** A member of the fleet has the schema from the start. */
export async function joinFleet({ terrace }: Installation, slug: string, mode = 'schema'): Promise<void> {
  await succeededOrExists(terrace.operator.post('/tenants?wait=true', { slug, mode, fleet: FLEET }));
}

export async function openShops(installation: Installation, slugs: readonly string[], mode = 'schema'): Promise<void> {
  const missing = await testConnections()
    .database(installation.databaseUrl)
    .query<{ slug: string }>({
      text: `SELECT slug FROM unnest($1::text[]) WITH ORDINALITY AS wanted (slug, place)
              WHERE slug NOT IN (SELECT slug FROM terrace.tenants WHERE version > 0) ORDER BY place`,
      values: [slugs],
    });
  if (missing.length > 0) await openFleet(installation);
  let made = 0;
  await inParallel(missing, WIDTH, async ({ slug }) => {
    await joinFleet(installation, slug, mode);
    if (++made % 100 === 0) progress(`  made ${made} of ${missing.length} tenants`);
  });
}

export async function stockShops({ databaseUrl }: Installation, slugs: readonly string[]): Promise<void> {
  const connections = testConnections();
  const shops = await connections.database(databaseUrl).query<{ slug: string; namespace: string; database: string }>({
    text: 'SELECT slug, namespace, database_name AS database FROM terrace.tenants WHERE slug = ANY ($1)',
    values: [slugs],
  });
  for (const { slug, namespace, database } of shops) {
    const url = withDatabase(databaseUrl, { database });
    await connections.database(url, slug).query({ text: stockSql(namespace, slug) });
  }
  for (const database of new Set(shops.map((shop) => shop.database))) {
    await connections.release(withDatabase(databaseUrl, { database }));
  }
}

/** Signs in one user for each entry, so a slug that is there twice gets two. */
export function signIn({ terrace }: Installation, slugs: readonly string[]): Promise<Shopper[]> {
  const users = new Map<string, number>();
  return inParallel(slugs, WIDTH, async (slug) => {
    const user = users.get(slug) ?? 0;
    users.set(slug, user + 1);
    const credentials = { email: `user-${user}@example.com`, password: PASSWORD };
    await succeededOrExists(terrace.operator.post(`/tenants/${slug}/users`, credentials));
    const shop = new Client(`${terrace.runtimeUrl}/t/${slug}`);
    const { accessToken } = await succeeded(shop.post<{ accessToken: string }>('/auth/login', credentials));
    return { slug, token: accessToken };
  });
}

async function succeededOrExists(pending: ReturnType<Client['post']>): Promise<void> {
  if ((await pending).status !== 409) await succeeded(pending);
}
