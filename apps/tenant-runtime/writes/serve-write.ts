import { Problem } from '#problem';
import { onlyOnce, perform, type Write, type Writer } from '#query';
import { currentTraceparent } from '#telemetry';
import { requireRoom } from '#tiers';
import { MatchBudget, parseJson } from '#values';
import type { Answer, Call, TenantRoute } from '../routing/route.ts';
import type { OperationRoute, Outcome } from './operation.ts';

export function writeRoute({ method, path, onlyDeletes, plan }: OperationRoute): TenantRoute {
  async function handle(call: Call): Promise<Answer> {
    const { tenant, principal, requestId, address, params, query, headers, body } = call;
    const writer: Writer = {
      schema: tenant.schema,
      principal,
      requestId,
      address,
      traceparent: currentTraceparent(),
      matchBudget: new MatchBudget(),
    };
    const planned = (): Write<Outcome> => {
      const json = body && parseJson(body);
      if (!onlyDeletes(json)) requireRoom(tenant);
      return plan(writer, { params, query, body: json, ifMatch: headers['if-match'] });
    };

    const key = headers['idempotency-key'];
    if (key === undefined) return answerOf(call, await perform(tenant.store, writer, planned()));
    const request = [method, call.path, query, headers['if-match'] ?? '', body ?? ''];
    const { result, isReplay } = await perform(
      tenant.store,
      writer,
      onlyOnce(String(key), request, refusedLate(planned)),
    );
    return answerOf(call, result, isReplay);
  }
  return { method, path, access: 'policy', handle };
}

/**
 * A retry gets the first answer even when a deployment has since made the request invalid, so the key is looked up
 * first.
 */
function refusedLate(plan: () => Write<Outcome>): Write<Outcome> {
  try {
    return plan();
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return { isOneStatement: false, run: () => Promise.reject(error) };
  }
}

function answerOf({ prefix }: Call, { status, body, etag, location }: Outcome, isReplay = false): Answer {
  const headers: Record<string, string> = {};
  if (etag) headers.etag = etag;
  if (location) headers.location = prefix + location;
  if (isReplay) headers['idempotent-replayed'] = 'true';
  return { status, body, headers };
}
