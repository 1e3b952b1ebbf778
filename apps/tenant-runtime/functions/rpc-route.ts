import { procedureNamed, type Functions } from '#functions';
import { Parameters } from '#query';
import type { Procedure } from '#schema';
import type { Answer, Call, TenantRoute } from '../routing/route.ts';

const REPLAYED = { 'idempotent-replayed': 'true' };

export function rpcRoute(functions: Functions): TenantRoute {
  async function handle({
    tenant,
    principal,
    params,
    query,
    headers,
    body,
    requestId,
    address,
  }: Call): Promise<Answer> {
    const procedure = procedureOf({ tenant, params });
    new Parameters(query).finish();
    const idempotencyKey = headers['idempotency-key']?.toString();
    const call = { procedure, principal, body, requestId, address, idempotencyKey };
    const { result, isReplay } = await functions.call(tenant, call);
    return { status: 200, body: `{"result":${result}}`, headers: isReplay ? REPLAYED : undefined };
  }
  const onlyReads = (call: Call): boolean => !procedureOf(call).mutation;
  return { method: 'POST', path: '/rpc/:procedure', access: 'policy', onlyReads, handle };
}

function procedureOf({ tenant, params }: Pick<Call, 'tenant' | 'params'>): Procedure {
  return procedureNamed(tenant.schema, decodeURIComponent(params.procedure ?? ''));
}
