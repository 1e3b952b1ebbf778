import { Problem } from '#problem';
import { parseJson } from '#values';
import { readArguments } from './arguments.ts';
import type { Invocation } from './context/scope.ts';
import { inLazyTransaction, writingSession } from './context/session.ts';
import { Execution, type Start } from './execution.ts';
import { JOB_CPU } from './limits.ts';
import type { JobAttempt, JobOutcome, LogLine } from './run.ts';
import { authorise, factsOf, onThread } from './start.ts';

export async function attemptJob(invocation: Invocation, attempt: JobAttempt): Promise<JobOutcome> {
  const { host, tenant } = invocation;
  const { finish } = attempt;
  let logs: readonly LogLine[] = [];
  let hasReturned = false;
  try {
    await authorise(invocation, {});
    const start = startOf(invocation, attempt);
    await onThread(invocation, 'job', (thread) => {
      const execution = new Execution(invocation, thread);
      logs = execution.logs;
      const database = host.longTransactions.on(tenant.store.database, `${tenant.id} jobs`);
      return inLazyTransaction(database, async (begin) => {
        await execution.run(writingSession(begin), start);
        hasReturned = true;
        if (finish) await finish(await begin(), logs);
        await execution.sendMail();
      });
    });
    return { logs };
  } catch (error) {
    if (hasReturned || !(error instanceof Problem) || error.status >= 500) throw error;
    return { failure: error, logs };
  }
}

function startOf(invocation: Invocation, { job, id, attempt, args, event, signal }: JobAttempt): Start {
  return {
    args: readArguments(invocation.tenant.schema, job, parseJson(args)),
    facts: { ...factsOf(invocation), job: { id, attempt }, event: event === undefined ? null : parseJson(event) },
    cpu: JOB_CPU,
    signal,
  };
}
