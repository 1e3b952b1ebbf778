import { checkSchema } from '#schema';
import { createTenant, succeeded, type TestTenant, type TestUser } from '../../support/index.ts';
import type { Target } from '../engine/target.ts';
import { SAMPLE } from '../grammars/sample.ts';
import { schemaSource } from '../grammars/schema.ts';
import { verdictOf } from './exchange.ts';

const ANY_RISK = { allow: ['slow', 'breaking', 'destructive'] };

let world: { tenant: TestTenant; user: TestUser } | undefined;

/** Deploys each schema over the last, and uses it. What the checker accepts, PostgreSQL must accept too. */
export const deploy: Target = {
  generate: (random) => schemaSource(random, { withRoutines: false }),

  async prepare() {
    const tenant = await createTenant({ schema: SAMPLE });
    await succeeded(tenant.admin.patch('/settings', { auth: { accessTokenSeconds: 86_400 } }));
    world = { tenant, user: await tenant.user() };
  },

  async run(input) {
    const source = input.toString();
    const { schema } = checkSchema(source);
    if (!schema || !world) return 'refused';
    const { tenant, user } = world;
    const response = await tenant.deploy(source, ANY_RISK);
    if (response.text.includes('deployment_failed')) throw new Error(`A deploy failed: ${response.text}`);
    if (verdictOf('A deploy', response) === 'refused') return 'refused';

    verdictOf('The OpenAPI document', await user.get('/openapi.json'));
    for (const { route } of schema.models.values()) {
      for (const client of [user, tenant.service]) {
        verdictOf('A create', await client.post(`/api/${route}`, [{}, {}]));
        verdictOf('A list', await client.get(`/api/${route}`));
        verdictOf('An update', await client.patch(`/api/${route}?text__isnull=true`, { int: 1 }));
      }
    }
    // Rows would block most later schemas, and what is kept of dropped fields would fill the table.
    verdictOf('A delete', await tenant.service.delete('/api/item?id__gt=0&purge=true'));
    verdictOf('A purge', await tenant.admin.delete('/artifacts?wait=true'));
    return 'accepted';
  },
};
