import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { Domain, Registry } from '#registry';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { BY_NAME, findPage } from '../api/find-page.ts';
import { pageOf, pageQuery, type Page } from '../api/paging.ts';
import { DomainClaims } from './domain-claims.ts';
import { domainName, domainView, viewDomain, type DomainView } from './domain-view.ts';

const ONE_DOMAIN = { path: '/tenants/:slug/domains/:domain', params: z.object({ domain: domainName }) } as const;

const addDomain = endpoint({
  method: 'POST',
  path: '/tenants/:slug/domains',
  summary: 'Claim a custom domain, and get the DNS record that proves the claim',
  access: 'admin',
  body: z.object({ domain: domainName }),
  status: 201,
  output: domainView,
});

const listDomains = endpoint({
  method: 'GET',
  path: '/tenants/:slug/domains',
  summary: 'List custom domains by name',
  access: 'viewer',
  query: pageQuery,
  output: pageOf(domainView),
});

const showDomain = endpoint({
  ...ONE_DOMAIN,
  method: 'GET',
  summary: 'Show a custom domain',
  access: 'viewer',
  output: domainView,
});

const verifyDomain = endpoint({
  ...ONE_DOMAIN,
  method: 'POST',
  path: `${ONE_DOMAIN.path}/verify`,
  summary: 'Look for the DNS record, and serve the tenant at the domain if it is there',
  access: 'admin',
  output: domainView,
});

const removeDomain = endpoint({
  ...ONE_DOMAIN,
  method: 'DELETE',
  summary: 'Give up a custom domain',
  access: 'admin',
  anyStatus: true,
});

@Controller()
export class DomainsController {
  constructor(
    private readonly registry: Registry,
    private readonly claims: DomainClaims,
  ) {}

  @Endpoint(addDomain)
  async add({ tenant, body }: Call<typeof addDomain>): Promise<DomainView> {
    return viewDomain(await this.claims.add(tenant.id, body.domain));
  }

  @Endpoint(listDomains)
  async list(call: Call<typeof listDomains>): Promise<Page<DomainView>> {
    const page = await findPage(call, this.registry.entities.getRepository(Domain), BY_NAME, {
      tenantId: call.tenant.id,
    });
    return { ...page, items: page.items.map(viewDomain) };
  }

  @Endpoint(showDomain)
  async show({ tenant, params }: Call<typeof showDomain>): Promise<DomainView> {
    return viewDomain(await this.claims.find(tenant, params.domain));
  }

  @Endpoint(verifyDomain)
  async verify({ tenant, params }: Call<typeof verifyDomain>): Promise<DomainView> {
    return viewDomain(await this.claims.verify(tenant, params.domain));
  }

  @Endpoint(removeDomain)
  remove({ tenant, params }: Call<typeof removeDomain>): Promise<void> {
    return this.claims.remove(tenant, params.domain);
  }
}
