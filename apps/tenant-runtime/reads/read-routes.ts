import { isUnchanged, planAggregate, planHistory, planRead, type Read, type Reader, type ResultRow } from '#query';
import type { Answer, Call, TenantRoute } from '../routing/route.ts';

const RECORD_PATHS = [
  '/api/:model',
  '/api/:model/:id',
  '/api/:model/:id/:relation',
  '/api/:model/:id/:relation/:relatedId',
];

export const READ_ROUTES: readonly TenantRoute[] = [
  ...RECORD_PATHS.map((path) => readRoute(path, (reader, { params, query }) => planRead(reader, params, query))),
  readRoute('/aggregate/:model', (reader, { params, query }) => planAggregate(reader, params.model ?? '', query)),
  readRoute('/history/:model/:id', (reader, { params, query }) =>
    planHistory(reader, params.model ?? '', params.id ?? '', query),
  ),
];

function readRoute(path: string, plan: (reader: Reader, call: Call) => Read): TenantRoute {
  async function handle(call: Call): Promise<Answer> {
    const { schema, store, cursorKey } = call.tenant;
    const read = plan({ schema, namespace: store.namespace, principal: call.principal, cursorKey }, call);
    const [row] = await store.database.query<ResultRow>({ ...read.statement, convoy: 'read' });
    const { body, etag } = read.represent(row);
    const headers = { etag };
    return isUnchanged(call.headers['if-none-match'], etag) ? { status: 304, headers } : { status: 200, body, headers };
  }
  return { method: 'GET', path, access: 'policy', handle };
}
