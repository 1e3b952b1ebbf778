import type { Host } from '#host';
import type { Jobs } from '#jobs';
import type { Remembered } from '#query';
import { serviceOf } from './context/scope.ts';
import { attemptJob } from './job.ts';
import { callProcedure } from './procedure.ts';
import type { FunctionTenant, JobAttempt, JobOutcome, ProcedureCall } from './run.ts';
import { poolOf } from './sandbox/pool.ts';

/** Runs tenants' procedures and jobs. */
export class Functions {
  constructor(
    private readonly host: Host,
    private readonly jobs: Jobs,
  ) {}

  /** Gives the JSON of the result. An error that comes from a stale schema passes through, if trying again is safe. */
  call(tenant: FunctionTenant, call: ProcedureCall): Promise<Remembered<string>> {
    const { host, jobs } = this;
    const { procedure: routine, principal, requestId, address } = call;
    return callProcedure({ host, jobs, tenant, routine, principal, requestId, address }, call);
  }

  /** It rejects for what is no fault of the job's, such as a new schema or a lost database. */
  runJob(tenant: FunctionTenant, attempt: JobAttempt): Promise<JobOutcome> {
    const { host, jobs } = this;
    const { job: routine, id: requestId } = attempt;
    return attemptJob(
      { host, jobs, tenant, routine, principal: serviceOf(routine), requestId, address: null },
      attempt,
    );
  }

  close(): Promise<void> {
    poolOf(this.host).endIdle();
    return Promise.resolve();
  }
}
