import { modelAbilities, modelAt, notFound, Parameters, recordAbilities } from '#query';
import type { Answer, Call, TenantRoute } from '../routing/route.ts';

export const PERMISSION_ROUTES: readonly TenantRoute[] = ['/permissions/:model', '/permissions/:model/:id'].map(
  (path) => ({ method: 'GET', path, access: 'policy', handle }),
);

async function handle({ tenant: { schema, store }, principal, params, query }: Call): Promise<Answer> {
  const model = modelAt(schema, params.model ?? '');
  new Parameters(query).finish();
  const asker = { schema, principal, namespace: store.namespace };
  if (params.id === undefined) return { status: 200, body: JSON.stringify(modelAbilities(asker, model)) };
  const [row] = await store.database.query<{ json: string }>(recordAbilities(asker, model, params.id));
  if (!row) throw notFound(model);
  return { status: 200, body: row.json };
}
