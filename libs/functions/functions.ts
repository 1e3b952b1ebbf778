import type { Host } from '#host';
import type { Jobs } from '#jobs';
import { Growth, type Remembered } from '#query';
import type { UsageMeter } from '#usage';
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
    private readonly meter: UsageMeter,
  ) {}

  /** Gives the JSON of the result. An error that comes from a stale schema passes through, if trying again is safe. */
  call(tenant: FunctionTenant, call: ProcedureCall): Promise<Remembered<string>> {
    const { host, jobs } = this;
    const { procedure: routine, principal, requestId, address } = call;
    return this.#metered(tenant, (growth) =>
      callProcedure({ host, jobs, tenant, routine, principal, requestId, address, growth }, call),
    );
  }

  /** It rejects for what is no fault of the job's, such as a new schema or a lost database. */
  runJob(tenant: FunctionTenant, attempt: JobAttempt): Promise<JobOutcome> {
    const { host, jobs } = this;
    const { job: routine, id: requestId } = attempt;
    const principal = serviceOf(routine);
    return this.#metered(tenant, (growth) =>
      attemptJob({ host, jobs, tenant, routine, principal, requestId, address: null, growth }, attempt),
    );
  }

  close(): Promise<void> {
    poolOf(this.host).endIdle();
    return Promise.resolve();
  }

  /** The meter hears of it after the commit, or the measurement that it prompts would come too early. */
  #metered<Result>({ id }: FunctionTenant, run: (growth: Growth) => Promise<Result>): Promise<Result> {
    const growth = new Growth();
    return run(growth).finally(() => growth.bytes > 0 && this.meter.wrote(id, growth.bytes));
  }
}
