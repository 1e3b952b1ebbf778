import type { Finding } from '../findings.ts';
import type { Site } from '../site/site.ts';
import { FLEET } from '../work/tenants.ts';
import type { World } from '../world.ts';
import { allOf } from './records.ts';

interface Listed {
  readonly id: string;
  readonly status: string;
  readonly kind?: string;
  readonly attempts?: number;
  readonly error?: { readonly detail: string } | null;
}

type Placed = { readonly slug: string; readonly status: string; readonly mode: string; readonly cluster: string };

export async function checkOperations({ site, tenants, changes }: World): Promise<Finding[]> {
  const { operator } = site.terrace;
  const texts: string[] = [];
  for (const { id, kind, status, attempts, error } of await allOf<Listed>(operator, '/operations')) {
    if (status === 'succeeded') continue;
    texts.push(`The ${kind} ${id} is ${status} after ${attempts} attempts. ${error?.detail ?? ''}`.trim());
  }
  for (const { id, status } of await allOf<Listed>(operator, `/fleets/${FLEET}/rollouts`)) {
    if (status === 'succeeded') continue;
    const visits = await allOf<Listed>(operator, `/fleets/${FLEET}/rollouts/${id}/tenants`);
    texts.push([`The rollout ${id} is ${status}.`, ...visits.flatMap(({ error }) => error?.detail ?? [])].join(' '));
  }

  const placed = new Map((await allOf<Placed>(operator, '/tenants')).map((tenant) => [tenant.slug, tenant]));
  for (const slug of [...tenants.map((tenant) => tenant.slug), ...changes.newcomers]) {
    const status = placed.get(slug)?.status ?? 'missing';
    if (status !== 'active') texts.push(`${slug} is ${status}`);
  }
  for (const { slug, home } of tenants) {
    const { mode, cluster } = placed.get(slug) ?? {};
    if (mode !== home.mode || cluster !== home.cluster) texts.push(`${slug} is still a ${mode} in ${cluster}`);
  }
  texts.push(...(await strayCopies(site)));
  return texts.map((text) => ({ check: 'operations', text }));
}

/** Tenants' databases and namespaces that are nobody's home. */
async function strayCopies({ clusters, inRegistry }: Site): Promise<string[]> {
  const homes = await inRegistry<{ names: string[] }>(
    'SELECT ARRAY[database_name, namespace] AS names FROM terrace.tenants',
  );
  const used = new Set(homes.flatMap(({ names }) => names));
  const strays: string[] = [];
  for (const cluster of clusters) {
    const names = async (database: string, text: string): Promise<string[]> =>
      (await cluster.query<{ name: string }>(database, text)).map(({ name }) => name);
    for (const database of await names(
      'postgres',
      `SELECT datname AS name FROM pg_database WHERE datname ~ '^terrace_'`,
    )) {
      const namespaces = await names(database, `SELECT nspname AS name FROM pg_namespace WHERE nspname ~ '^t_'`);
      const found = database.includes('_shared') ? namespaces : [database, ...namespaces];
      strays.push(...found.filter((name) => !used.has(name)).map((name) => `${name} is left over in ${cluster.name}`));
    }
  }
  return strays;
}
