import { Injectable } from '@nestjs/common';
import { IsNull, Not } from 'typeorm';
import { announceChange, awaitRuntimes } from '#directory';
import { challengeRecord, Challenges, DOMAINS, newChallengeToken, reservedNames } from '#domains';
import { Host } from '#host';
import { enforce, invalidFields, Problem } from '#problem';
import { Domain, Registry, type RegistrySession, type Tenant } from '#registry';
import { lockName } from '#sql';
import { enforceQuota, requireFeature } from '#tiers';
import { TenantChanges } from '../tenants/tenant-changes.ts';
import { Tiers } from '../tiers/tiers.ts';

/**
 * A claim reserves nothing and tells nothing of other tenants. Whoever controls a domain's DNS decides which claim
 * holds, and can decide again.
 */
@Injectable()
export class DomainClaims {
  readonly #challenges: Challenges;
  readonly #isReserved: (name: string) => boolean;

  constructor(
    host: Host,
    private readonly registry: Registry,
    private readonly changes: TenantChanges,
    private readonly tiers: Tiers,
  ) {
    this.#challenges = new Challenges(host.config.dnsServers);
    this.#isReserved = reservedNames(host.config);
  }

  add(tenantId: string, name: string): Promise<Domain> {
    if (this.#isReserved(name)) {
      throw invalidFields([{ field: 'domain', code: 'reserved', message: 'is a name of this installation' }]);
    }
    return this.changes.apply(tenantId, async (session, tenant) => {
      const { entities } = session;
      const tier = await this.tiers.of(tenant, session);
      requireFeature(tier, 'customDomains');
      if (await entities.existsBy(Domain, { tenantId, name })) {
        throw new Problem('already_exists', `${tenant.slug} has the domain ${name} already.`);
      }
      const count = (await entities.countBy(Domain, { tenantId })) + 1;
      enforceQuota(tier, 'domains', count, 'Remove one first.');
      enforce(DOMAINS, count, 'Remove one first.');
      const domain = { tenantId, name, token: newChallengeToken(), createdAt: new Date(), verifiedAt: null };
      await entities.insert(Domain, domain);
      return domain;
    });
  }

  async find(tenant: Tenant, name: string, { entities }: RegistrySession = this.registry): Promise<Domain> {
    const domain = await entities.findOneBy(Domain, { tenantId: tenant.id, name });
    if (!domain) throw new Problem('not_found', `${tenant.slug} has no domain ${name}.`);
    return domain;
  }

  remove(tenant: Tenant, name: string): Promise<void> {
    return this.changes.apply(tenant.id, async (session) => {
      await this.find(tenant, name, session);
      await session.entities.delete(Domain, { tenantId: tenant.id, name });
    });
  }

  /** Resolves once runtimes serve the tenant at the domain. */
  async verify(tenant: Tenant, name: string): Promise<Domain> {
    const claim = await this.find(tenant, name);
    await this.tiers.requireFeature(tenant, 'customDomains');
    if (claim.verifiedAt) return claim;

    const holder = await holderOf(this.registry, name);
    const published = await this.#challenges.published(name);
    const record = challengeRecord(name, claim.token);
    if (!published.has(claim.token)) {
      const detail = `${record.name} has no TXT record "${record.value}". A new record can take a while to be seen.`;
      throw new Problem('verification_failed', detail, { extensions: { record } });
    }
    if (holder && holder.tenantId !== tenant.id && published.has(holder.token)) {
      const theirs = challengeRecord(name, holder.token).value;
      throw new Problem('conflict', `Another tenant has ${name}. To move it here, delete the TXT record "${theirs}".`);
    }
    await awaitRuntimes(this.registry, await this.registry.transaction((session) => grant(session, claim, holder)));
    return this.find(tenant, name);
  }
}

function holderOf({ entities }: RegistrySession, name: string): Promise<Domain | null> {
  return entities.findOneBy(Domain, { name, verifiedAt: Not(IsNull()) });
}

/** `earlier` held the domain before DNS was asked. What DNS said then is no evidence against a later holder. */
async function grant(session: RegistrySession, claim: Domain, earlier: Domain | null): Promise<string> {
  const { entities } = session;
  const { tenantId, name, token } = claim;
  await lockName(session, `domain ${name}`);
  const holder = await holderOf(session, name);
  const loser = holder?.tenantId === tenantId ? null : holder;
  if (loser && loser.token !== earlier?.token) {
    throw new Problem('conflict', `Another tenant has just verified ${name}.`);
  }
  // Both are locked before the first announcement locks the revision.
  await session.query({
    text: 'SELECT FROM terrace.tenants WHERE id = ANY ($1) ORDER BY id FOR NO KEY UPDATE',
    values: [loser ? [tenantId, loser.tenantId] : [tenantId]],
  });
  if (loser) await entities.update(Domain, { tenantId: loser.tenantId, name }, { verifiedAt: null });
  const { affected } = await entities.update(Domain, { tenantId, name, token }, { verifiedAt: new Date() });
  if (!affected) throw new Problem('not_found', `${name} was removed while it was being verified.`);
  if (loser) await announceChange(session, loser.tenantId);
  return announceChange(session, tenantId);
}
