import { randomBytes } from 'node:crypto';
import type { Tenant } from '../commands/tenant.ts';
import { tenantPath, type ControlPlane } from '../remote/control-plane.ts';
import { Refusal } from '../terminal/failure.ts';
import { invocation } from '../terminal/invocation.ts';
import { note } from '../terminal/output.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Purges the tenant however `work` ends. A signal aborts `stop`, and `work` is to give up at its next step. */
export async function withThrowawayTenant<Result>(
  control: ControlPlane,
  work: (tenant: Tenant, stop: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const slug = `policy-test-${randomBytes(8).toString('hex')}`;
  const stop = new AbortController();
  const interrupt = (): void => stop.abort(new Error('Interrupted.'));
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    const creation = { body: { slug, mode: 'schema' }, doing: 'Creating a throwaway tenant' };
    const { body: tenant } = await control.call<Tenant>('POST', '/tenants', creation);
    stop.signal.throwIfAborted();
    return await work(tenant, stop.signal);
  } finally {
    await purge(control, slug);
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

/** It does not throw, which would hide why the run failed. */
async function purge(control: ControlPlane, slug: string): Promise<void> {
  try {
    await control.call('DELETE', tenantPath(slug), { query: { purge: true, wait: true }, doing: `Removing ${slug}` });
  } catch (error) {
    // Whoever may create a tenant may purge it, so these mean that there is none.
    if (error instanceof Refusal && [401, 403, 404].includes(error.problem.status ?? 0)) return;
    note(`The tenant ${slug} may be left. Remove it with \`${invocation()} tenant delete ${slug} --purge\`.`);
    process.exitCode = 1;
  }
}
