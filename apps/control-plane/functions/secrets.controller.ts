import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { deleteSecret, listSecrets, SECRET_LENGTH, secretName, setSecret, type SecretEntry } from '#functions';
import { Host } from '#host';
import { Problem } from '#problem';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { timestamp } from '../api/fields.ts';
import { pageByName, pageOf, pageQuery, type Page } from '../api/paging.ts';

const secretView = z.object({ name: z.string(), createdAt: timestamp, updatedAt: timestamp });
const value = z.string().min(1).max(SECRET_LENGTH.max, `must be at most ${SECRET_LENGTH.max} characters long`);
const named = z.object({ name: secretName });

const createSecret = endpoint({
  method: 'POST',
  path: '/tenants/:slug/secrets',
  summary: "Set a secret for the tenant's functions. Its value is never shown again",
  access: 'admin',
  body: named.extend({ value }),
  status: 201,
  output: secretView,
});

const putSecret = endpoint({
  method: 'PUT',
  path: '/tenants/:slug/secrets/:name',
  summary: 'Set a secret by its name',
  access: 'admin',
  params: named,
  body: z.object({ value }),
  output: secretView,
});

const listAll = endpoint({
  method: 'GET',
  path: '/tenants/:slug/secrets',
  summary: 'List the names of the secrets',
  access: 'viewer',
  query: pageQuery,
  output: pageOf(secretView),
});

const showSecret = endpoint({
  method: 'GET',
  path: '/tenants/:slug/secrets/:name',
  summary: 'Show when a secret was set',
  access: 'viewer',
  params: named,
  output: secretView,
});

const removeSecret = endpoint({
  method: 'DELETE',
  path: '/tenants/:slug/secrets/:name',
  summary: 'Delete a secret',
  access: 'admin',
  params: named,
});

@Controller()
export class SecretsController {
  constructor(private readonly host: Host) {}

  @Endpoint(createSecret)
  create({ tenant, body }: Call<typeof createSecret>): Promise<SecretEntry> {
    return setSecret(this.host, tenant.id, body.name, body.value);
  }

  @Endpoint(putSecret)
  put({ tenant, params, body }: Call<typeof putSecret>): Promise<SecretEntry> {
    return setSecret(this.host, tenant.id, params.name, body.value);
  }

  @Endpoint(listAll)
  async list(call: Call<typeof listAll>): Promise<Page<SecretEntry>> {
    return pageByName(call, await listSecrets(this.host.registry, call.tenant.id));
  }

  @Endpoint(showSecret)
  async show({ tenant, params }: Call<typeof showSecret>): Promise<SecretEntry> {
    const entry = (await listSecrets(this.host.registry, tenant.id)).find(({ name }) => name === params.name);
    if (!entry) throw noSuchSecret(tenant.slug, params.name);
    return entry;
  }

  @Endpoint(removeSecret)
  async remove({ tenant, params }: Call<typeof removeSecret>): Promise<void> {
    if (!(await deleteSecret(this.host.registry, tenant.id, params.name))) throw noSuchSecret(tenant.slug, params.name);
  }
}

function noSuchSecret(slug: string, name: string): Problem {
  return new Problem('not_found', `${slug} has no secret ${name}.`);
}
