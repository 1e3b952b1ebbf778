import { toProblem } from '#http';
import { isDatabaseError } from '#postgres';
import { Problem } from '#problem';
import { didYouMean, isDeadlock, onlyOnce, perform, Unit, type Remembered, type Write } from '#query';
import type { Procedure, Schema } from '#schema';
import { requireFeature } from '#tiers';
import { parseJson, type JsonObject } from '#values';
import { checkResult, readArguments } from './arguments.ts';
import { writerOf } from './context/data.ts';
import type { Invocation } from './context/scope.ts';
import { inLazyTransaction, readingSession, writingSession, type Session } from './context/session.ts';
import { Execution } from './execution.ts';
import { ATTEMPTS, PROCEDURE_CPU } from './limits.ts';
import type { ProcedureCall } from './run.ts';
import { authorise, factsOf, onThread } from './start.ts';
import { logCall } from './state/logs.ts';

/** The JSON of the result. */
type Called = Remembered<string>;

interface Admitted {
  readonly invocation: Invocation;
  readonly procedure: Procedure;
  readonly args: JsonObject;
  /** Makes a mutation happen once for the call's idempotency key. */
  readonly once: ((run: () => Promise<string>) => Write<Called>) | undefined;
}

export function procedureNamed({ procedures }: Schema, name: string): Procedure {
  const procedure = procedures.get(name);
  if (procedure) return procedure;
  const shown = name.slice(0, 200);
  const advice = didYouMean(name, [...procedures.keys()]);
  throw new Problem('not_found', `There is no procedure ${JSON.stringify(shown)}.${advice}`);
}

export async function callProcedure(invocation: Invocation, call: ProcedureCall): Promise<Called> {
  const { tenant, principal } = invocation;
  const { procedure, body, idempotencyKey: key } = call;
  requireFeature(tenant.tier, 'functions');
  const once: Admitted['once'] =
    key === undefined || !procedure.mutation
      ? undefined
      : (run) => onlyOnce(key, ['rpc', procedure.name, body ?? ''], { isOneStatement: false, run });

  let args: JsonObject;
  try {
    args = readArguments(tenant.schema, procedure, body === undefined ? undefined : parseJson(body));
    await authorise(invocation, args);
  } catch (error) {
    if (!once || !(error instanceof Problem) || error.status >= 500) throw error;
    // The first call may itself have changed what the rules say, and its retry is owed the first answer.
    const refused = once(() => Promise.reject(error));
    return perform(tenant.store, writerOf(invocation, principal), refused);
  }

  return onThread(invocation, 'procedure', async (thread) => {
    for (let attempt = 1; ; attempt++) {
      const execution = new Execution(invocation, thread);
      try {
        return await logged(invocation, execution, () => run({ invocation, procedure, args, once }, execution));
      } catch (error) {
        if (execution.trail.hasEffects) throw unrepeatable(error, invocation);
        if (!isDeadlock(error) || attempt === ATTEMPTS) throw error;
      }
    }
  });
}

async function run(admitted: Admitted, execution: Execution): Promise<Called> {
  const { invocation, procedure, once } = admitted;
  const { host, tenant } = invocation;
  const { database, namespace } = tenant.store;
  if (!procedure.mutation) {
    return { result: await resultOf(admitted, execution, readingSession(database)), isReplay: false };
  }
  return inLazyTransaction(host.longTransactions.on(database, tenant.id), async (begin) => {
    const mutate = (): Promise<string> => resultOf(admitted, execution, writingSession(begin));
    const called = once
      ? await once(mutate).run(new Unit(writerOf(invocation, invocation.principal), await begin(), namespace))
      : { result: await mutate(), isReplay: false };
    await execution.sendMail();
    return called;
  });
}

async function resultOf(
  { invocation, procedure, args }: Admitted,
  execution: Execution,
  session: Session,
): Promise<string> {
  const json = await execution.run(session, { args, facts: factsOf(invocation), cpu: PROCEDURE_CPU });
  try {
    return procedure.result ? checkResult(invocation.tenant.schema, procedure, parseJson(json)) : 'null';
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    throw execution.crashed({ message: `What it returned is not what it declares. ${error.message}`, frames: [] });
  }
}

async function logged(
  invocation: Invocation,
  { logs: lines }: Execution,
  work: () => Promise<Called>,
): Promise<Called> {
  const { host, tenant, routine, requestId } = invocation;
  const started = performance.now();
  let failed = true;
  try {
    const called = await work();
    failed = false;
    return called;
  } finally {
    const durationMs = Math.round(performance.now() - started);
    if (lines.length > 0) {
      await logCall(host.registry, tenant.id, { procedure: routine.name, requestId, failed, durationMs, lines }).catch(
        (err: unknown) => host.logger.warn({ err, tenant: tenant.slug, requestId }, 'the log of a procedure was lost'),
      );
    }
  }
}

/** The router runs a request again after some of the database's errors, which would repeat what the code has done. */
function unrepeatable(error: unknown, { host }: Invocation): unknown {
  if (!isDatabaseError(error) || toProblem(error, host.config).status < 500) return error;
  const detail =
    'The call was interrupted and wrote no rows, but it had already used fetch or the cache. Try it again.';
  return new Problem('unavailable', detail, { cause: error });
}
