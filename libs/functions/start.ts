import { Problem } from '#problem';
import { planCall, type Principal } from '#query';
import { durations } from '#telemetry';
import type { JsonObject } from '#values';
import type { Invocation } from './context/scope.ts';
import { poolOf } from './sandbox/pool.ts';
import type { Thread } from './sandbox/thread.ts';

// What comes before the code, for a procedure and a job alike.

/** Its statement also passes the fence, so code that a deploy has replaced does not start. */
export async function authorise({ tenant, routine, principal }: Invocation, args: JsonObject): Promise<void> {
  const { schema, store } = tenant;
  const statement = planCall({ schema, namespace: store.namespace, principal }, routine.name, args);
  const [verdict] = await store.database.query<{ allowed: boolean }>({ ...statement, convoy: 'read' });
  if (!verdict?.allowed) throw new Problem('forbidden', `The rules of ${routine.name} do not allow this call.`);
}

/** A tenant's jobs take their turns apart from its procedures, so that a backlog does not hold up its requests. */
export function onThread<Result>(
  { host, tenant }: Invocation,
  kind: 'procedure' | 'job',
  work: (thread: Thread) => Promise<Result>,
): Promise<Result> {
  const help = 'Time that a procedure or a job held a thread.';
  const seconds = durations(host.metrics, 'terrace_function_duration_seconds', help, ['kind', 'outcome']);
  return poolOf(host).lend(kind === 'job' ? `${tenant.id} jobs` : tenant.id, async (thread) => {
    const observe = seconds.startTimer({ kind });
    let outcome = 'failed';
    try {
      const result = await work(thread);
      outcome = 'succeeded';
      return result;
    } finally {
      observe({ outcome });
    }
  });
}

export function factsOf({ principal, requestId }: Invocation): object {
  return { auth: authOf(principal), requestId, job: null, event: null };
}

function authOf(principal: Principal): object | null {
  if (principal.kind === 'anonymous') return null;
  const { kind, id } = principal;
  if (kind === 'service') return { kind, id, email: null, roles: [], claims: {} };
  return { kind, id, email: principal.email, roles: [...principal.roles], claims: principal.claims };
}
