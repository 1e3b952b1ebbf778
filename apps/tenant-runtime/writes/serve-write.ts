import { Problem } from '#problem';
import { Growth, onlyOnce, perform, type Write, type Writer } from '#query';
import { currentTraceparent } from '#telemetry';
import { requireRoom } from '#tiers';
import type { UsageMeter } from '#usage';
import { MatchBudget, parseJson } from '#values';
import type { Answer, Call, TenantRoute } from '../routing/route.ts';
import type { OperationRoute, Outcome } from './operation.ts';

/** The meter adds this much to every write by itself. */
const UNMETERED_BYTES = 1024;

export function writeRoute({ method, path, onlyDeletes, plan }: OperationRoute, meter: UsageMeter): TenantRoute {
  async function handle(call: Call): Promise<Answer> {
    const { tenant, principal, requestId, address, params, query, headers, body } = call;
    const growth = new Growth();
    const writer: Writer = {
      schema: tenant.schema,
      principal,
      requestId,
      address,
      traceparent: currentTraceparent(),
      growth,
      matchBudget: new MatchBudget(),
    };
    const planned = (): Write<Outcome> => {
      const json = body && parseJson(body);
      if (!onlyDeletes(json)) requireRoom(tenant);
      return plan(writer, { params, query, body: json, ifMatch: headers['if-match'] });
    };

    const answer = (outcome: Outcome, isReplay = false): Answer => {
      // Admission has the body metered.
      const beyondBody = growth.bytes - (body?.length ?? 0);
      if (beyondBody > UNMETERED_BYTES) meter.wrote(tenant.id, beyondBody);
      return answerOf(call, outcome, isReplay);
    };

    const key = headers['idempotency-key'];
    if (key === undefined) return answer(await perform(tenant.store, writer, planned()));
    const request = [method, call.path, query, headers['if-match'] ?? '', body ?? ''];
    const { result, isReplay } = await perform(
      tenant.store,
      writer,
      onlyOnce(String(key), request, refusedLate(planned)),
    );
    return answer(result, isReplay);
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

function answerOf({ prefix }: Call, { status, body, etag, location }: Outcome, isReplay: boolean): Answer {
  const headers: Record<string, string> = {};
  if (etag) headers.etag = etag;
  if (location) headers.location = prefix + location;
  if (isReplay) headers['idempotent-replayed'] = 'true';
  return { status, body, headers };
}
