import { quoteName } from '#sql';
import { inParallel } from '#fair-queue';
import { succeeded, type Client } from '../../test/support/index.ts';
import type { Site } from '../site/site.ts';
import type { Write } from './ledger.ts';
import { Receiver } from './receiver.ts';
import { BALLAST, schemaAt } from './schema.ts';

export const FLEET = 'herd';

export interface Home {
  readonly mode: 'schema' | 'database';
  readonly cluster: string;
}

/** A tenant, and what the run expects of it. */
export interface Tenant {
  readonly id: string;
  readonly slug: string;
  readonly service: Client;
  readonly user: Client;
  readonly admin: Client;
  readonly receiver: Receiver;
  readonly writes: Write[];
  readonly hasBallast: boolean;
  readonly inFleet: boolean;
  /** Members of the fleet share theirs. */
  readonly schema: { revision: number };
  home: Home;
}

/** Both modes, in the fleet and out of it. Terrace spreads them over the clusters. The first has ballast. */
export async function openTenants(site: Site, count: number): Promise<Tenant[]> {
  const { terrace } = site;
  const fleetSchema = { revision: 0 };
  await succeeded(terrace.operator.post('/fleets', { name: FLEET }));
  await succeeded(terrace.operator.post(`/fleets/${FLEET}/rollouts?wait=true`, { source: schemaAt(0) }));

  return inParallel([...Array(count).keys()], 4, async (index) => {
    const [mode, inFleet] = [index % 2 === 0 ? 'schema' : 'database', index % 4 >= 2] as const;
    const slug = `t${String(index + 1).padStart(2, '0')}`;
    const made = await terrace.createTenant({ slug, mode, ...(inFleet ? { fleet: FLEET } : { schema: schemaAt(0) }) });
    const { id, service, admin } = made;
    const receiver = await Receiver.open();
    const events = ['Entry.created', 'Entry.updated', 'Entry.deleted'];
    await succeeded(admin.post('/webhooks', { url: receiver.url, events }));
    const { cluster } = await succeeded(admin.get<Home>(''));
    const hasBallast = index === 0;
    if (hasBallast) {
      const rows = `SELECT '${BALLAST.tag}', '', '${slug}', ${BALLAST.amount} FROM generate_series(1, ${BALLAST.rows})`;
      await inTenant(site, made, `INSERT INTO "Entry" (tag, mark, home, amount) ${rows}; ANALYZE "Entry"`);
    }
    const schema = inFleet ? fleetSchema : { revision: 0 };
    const user = await made.user();
    return {
      id,
      slug,
      service,
      user,
      admin,
      receiver,
      writes: [],
      hasBallast,
      inFleet,
      schema,
      home: { mode, cluster },
    };
  });
}

/** Runs SQL behind Terrace's back, wherever the tenant lives now. Its tables need no namespace. */
export async function inTenant<Row>(site: Site, { id }: { readonly id: string }, text: string): Promise<Row[]> {
  const [home] = await site.inRegistry<{ cluster: string; database: string; namespace: string }>(
    `SELECT c.name AS cluster, database_name AS database, namespace
       FROM terrace.tenants t JOIN terrace.clusters c ON c.id = cluster_id WHERE t.id = $1`,
    [id],
  );
  const cluster = site.clusters.find(({ name }) => name === home?.cluster);
  if (!home || !cluster) throw new Error(`The registry has no home for ${id}`);
  return cluster.query(home.database, `SET LOCAL search_path = ${quoteName(home.namespace)}; ${text}`);
}
