import { Controller } from '@nestjs/common';
import { Not } from 'typeorm';
import { z } from 'zod';
import { canonicalDomain, findDomainTenant, ownHosts } from '#domains';
import { Host } from '#host';
import { Problem } from '#problem';
import { Registry, Tenant, type Domain } from '#registry';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { pageOf, pageQuery, readCursor, toPage, type Page } from '../api/paging.ts';
import { DOMAIN_STATUSES, domainView, viewDomain, type DomainView } from './domain-view.ts';

const listAll = endpoint({
  method: 'GET',
  path: '/domains',
  summary: "List every tenant's custom domains by name",
  access: 'operator',
  query: pageQuery.extend({ search: z.string().optional(), status: z.enum(DOMAIN_STATUSES).optional() }),
  output: pageOf(domainView.extend({ tenant: z.string() })),
});

// Public, because proxies send no credentials with the question. A request to the host would tell as much.
const served = endpoint({
  method: 'GET',
  path: '/domains/served',
  summary: 'Tell a TLS proxy whether to get a certificate for a host: 200 if it is served here, and 404 if not',
  access: 'public',
  query: z.object({ domain: z.string() }),
  output: z.object({ domain: z.string() }),
});

const MATCHING = `
  FROM terrace.domains domain JOIN terrace.tenants tenant ON tenant.id = tenant_id
 WHERE strpos(domain.name, $1) > 0 AND ($2::boolean IS NULL OR $2 = (verified_at IS NOT NULL))`;

@Controller()
export class AllDomainsController {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
  ) {}

  @Endpoint(listAll)
  async list(call: Call<typeof listAll>): Promise<Page<DomainView & { tenant: string }>> {
    const { search = '', status, limit, count } = call.query;
    const filters = [canonicalDomain(search) ?? search.toLowerCase(), status ? status === 'verified' : null];
    const [name = '', slug = ''] = readCursor(call)?.split(' ') ?? [];
    const rows = await this.registry.query<Domain & { slug: string }>({
      text: `SELECT domain.name, token, domain.created_at AS "createdAt", verified_at AS "verifiedAt", slug
             ${MATCHING} AND (domain.name, slug) > ($3, $4)
             ORDER BY domain.name, slug LIMIT $5`,
      values: [...filters, name, slug, limit + 1],
    });
    const counting = { text: `SELECT count(*)::int AS total ${MATCHING}`, values: filters };
    const [counted] = count ? await this.registry.query<{ total: number }>(counting) : [];
    const views = rows.map((row) => ({ ...viewDomain(row), tenant: row.slug }));
    return toPage(call, views, ({ domain, tenant }) => `${domain} ${tenant}`, counted?.total);
  }

  @Endpoint(served)
  async served({ query }: Call<typeof served>): Promise<{ domain: string }> {
    const domain = canonicalDomain(query.domain);
    if (domain !== undefined && (await this.isServed(domain))) return { domain };
    throw new Problem('not_found', 'Nothing is served at that domain.');
  }

  private async isServed(name: string): Promise<boolean> {
    const { config, registry } = this.host;
    if (ownHosts(config).includes(name)) return true;
    if (!name.endsWith(`.${config.baseDomain}`)) return (await findDomainTenant(registry, name)) !== undefined;
    const slug = name.slice(0, -config.baseDomain.length - 1);
    return this.registry.entities.existsBy(Tenant, { slug, status: Not('deleting' as const) });
  }
}
