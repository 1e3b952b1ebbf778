import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { announceTierChange, awaitRuntimes } from '#directory';
import { Host } from '#host';
import { enforce, invalidFields, Problem } from '#problem';
import { Registry, TierRow, violates, type RegistrySession } from '#registry';
import { changeTier, FREE, isBuiltIn, readTier, TIERS, UNLIMITED } from '#tiers';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { timestamp } from '../api/fields.ts';
import { BY_NAME, findPage } from '../api/find-page.ts';
import { pageOf, pageQuery, type Page } from '../api/paging.ts';
import { NAME_LENGTH } from '../limits.ts';
import { features, limits, tierName } from './tier-fields.ts';

const tierView = z.object({
  name: z.string(),
  description: z.string(),
  builtIn: z.boolean(),
  features,
  limits,
  tenants: z.int(),
  createdAt: timestamp,
});

type TierView = Omit<z.output<typeof tierView>, 'createdAt'> & Pick<TierRow, 'createdAt'>;

const changes = {
  description: z.string().max(NAME_LENGTH.max).optional(),
  features: features.partial().optional(),
  limits: limits.partial().optional(),
};

const ONE_TIER = { path: '/tiers/:name', access: 'operator', params: z.object({ name: tierName }) } as const;

const createTier = endpoint({
  method: 'POST',
  path: '/tiers',
  summary: 'Define a tier; what is left out is copied from another, by default from free',
  access: 'operator',
  body: z.object({ name: tierName, from: tierName.default(FREE.name), ...changes }),
  status: 201,
  output: tierView,
});

const listTiers = endpoint({
  method: 'GET',
  path: '/tiers',
  summary: 'List tiers by name',
  access: 'operator',
  query: pageQuery,
  output: pageOf(tierView),
});

const showTier = endpoint({ ...ONE_TIER, method: 'GET', summary: 'Show a tier', output: tierView });

const updateTier = endpoint({
  ...ONE_TIER,
  method: 'PATCH',
  summary: 'Change some features or limits of a tier, for all its tenants',
  body: z.object(changes),
  output: tierView,
});

const deleteTier = endpoint({ ...ONE_TIER, method: 'DELETE', summary: 'Delete a tier that no tenant has' });

@Controller()
export class TiersController {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
  ) {}

  @Endpoint(createTier)
  async create({ body }: Call<typeof createTier>): Promise<TierView> {
    const { name, from, description = '' } = body;
    await this.registry.transaction(async (session) => {
      const { entities } = session;
      await session.query({ text: `SELECT pg_advisory_xact_lock(hashtext('terrace.tiers'))` });
      if (await entities.existsBy(TierRow, { name })) {
        const errors = [{ field: 'name', code: 'taken', message: 'is taken' }];
        throw new Problem('already_exists', `There is a tier ${name} already.`, { errors });
      }
      enforce(TIERS, (await entities.count(TierRow)) + 1, 'Delete one first.');
      const base = await entities.findOneBy(TierRow, { name: from });
      if (!base) throw invalidFields([{ field: 'from', code: 'not_found', message: 'is not a known tier' }]);
      await entities.insert(TierRow, { ...changeTier(readTier(base), body), name, description });
      // Runtimes know a tier by its name and revision, which must not be those of a deleted namesake.
      await announceTierChange(session, name);
    });
    return this.view(name);
  }

  @Endpoint(listTiers)
  async list(call: Call<typeof listTiers>): Promise<Page<TierView>> {
    const page = await findPage(call, this.registry.entities.getRepository(TierRow), BY_NAME);
    const counts = await this.countTenants(page.items);
    return { ...page, items: page.items.map((row) => viewTier(row, counts)) };
  }

  @Endpoint(showTier)
  show({ params }: Call<typeof showTier>): Promise<TierView> {
    return this.view(params.name);
  }

  @Endpoint(updateTier)
  async update({ params: { name }, body }: Call<typeof updateTier>): Promise<TierView> {
    if (name === UNLIMITED.name) throw new Problem('invalid_state', `${name} cannot be changed. Define another tier.`);
    const revision = await this.registry.transaction(async (session) => {
      const row = await lockTier(session, name);
      const { description = row.description } = body;
      await session.entities.update(TierRow, { name }, { ...changeTier(readTier(row), body), description });
      return announceTierChange(session, name);
    });
    if (!(await awaitRuntimes(this.registry, revision))) {
      this.host.logger.warn({ tier: name, revision }, 'a runtime is slow to take a change');
    }
    return this.view(name);
  }

  @Endpoint(deleteTier)
  async delete({ params: { name } }: Call<typeof deleteTier>): Promise<void> {
    if (isBuiltIn(name)) throw new Problem('invalid_state', `${name} is built in, and cannot be deleted.`);
    try {
      const { affected } = await this.registry.entities.delete(TierRow, { name });
      if (!affected) noSuchTier(name);
    } catch (error) {
      if (!violates(error, 'tenants_tier_fkey')) throw error;
      throw new Problem('still_referenced', `Tenants have the tier ${name}. Give them another, or purge them, first.`);
    }
  }

  private async view(name: string): Promise<TierView> {
    const row = (await this.registry.entities.findOneBy(TierRow, { name })) ?? noSuchTier(name);
    return viewTier(row, await this.countTenants([row]));
  }

  private async countTenants(tiers: readonly TierRow[]): Promise<Map<string, number>> {
    const rows = await this.registry.query<{ tier: string; count: number }>({
      text: 'SELECT tier, count(*)::int FROM terrace.tenants WHERE tier = ANY ($1) GROUP BY tier',
      values: [tiers.map(({ name }) => name)],
    });
    return new Map(rows.map(({ tier, count }) => [tier, count]));
  }
}

function viewTier(row: TierRow, counts: ReadonlyMap<string, number>): TierView {
  const { name, description, createdAt } = row;
  return { ...readTier(row), description, builtIn: isBuiltIn(name), tenants: counts.get(name) ?? 0, createdAt };
}

/** A stronger lock would block the check of a tenant's foreign key, which can come while the revision is locked. */
async function lockTier({ entities }: RegistrySession, name: string): Promise<TierRow> {
  return (
    (await entities.findOne(TierRow, { where: { name }, lock: { mode: 'for_no_key_update' } })) ?? noSuchTier(name)
  );
}

function noSuchTier(name: string): never {
  throw new Problem('not_found', `There is no tier ${name}.`);
}
