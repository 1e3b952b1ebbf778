import { randomUUID } from 'node:crypto';
import { loadConfig } from '#config';
import { prepareOutbox } from '#events';
import { Host } from '#host';
import { Registry } from '#registry';
import { OUTBOX_FORMATS } from '../../../apps/control-plane/events/outbox-formats.ts';
import { REQUIRED_VARIABLES } from '../../limits/boundaries.fixture.ts';
import { afterFile, createDatabase } from '../../support/index.ts';

// A registry and an outbox on which no server works, so that a test may fill them to any limit.
export const url = await createDatabase();
export const registry = await Registry.open(url);
export const host = new Host(loadConfig({ ...REQUIRED_VARIABLES, DATABASE_URL: url, TERRACE_LOG_LEVEL: 'silent' }));
afterFile(() => Promise.all([registry.close(), host.close()]));
export const database = host.registry;
await prepareOutbox(database, new URL(url).username, OUTBOX_FORMATS);

export const sql = (text: string, on = database) => on.query({ text });

/** Rows of the registry, with no tables behind them. */
export async function addTenants(count: number): Promise<string[]> {
  const rows = await sql(`
    INSERT INTO terrace.tenants (id, slug, name, mode, status, tier, cluster_id, database_name, namespace, login, password)
    SELECT gen_random_uuid(), '${randomUUID()}-' || n, '', 'schema', 'active', 'unlimited', id, '', '', '', ''
      FROM terrace.clusters, generate_series(1, ${count}) n WHERE name = 'default' RETURNING id`);
  return rows.map(({ id }) => id);
}
