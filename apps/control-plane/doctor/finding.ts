import { withoutCredentials } from '#telemetry';

/** A failure keeps Terrace from working. A warning is fine on a laptop, and should be settled for production. */
export type Verdict =
  | { readonly status: 'ok'; readonly detail: string }
  | { readonly status: 'warning' | 'failure'; readonly detail: string; readonly advice: string };

export type Finding = Verdict & { readonly check: string };

export function ok(detail: string): Verdict {
  return { status: 'ok', detail };
}

export function warning(detail: string, advice: string): Verdict {
  return { status: 'warning', detail, advice };
}

export function failure(detail: string, advice: string): Verdict {
  return { status: 'failure', detail, advice };
}

/** The faults that were found, or `otherwise` if there are none. */
export function faultsOr(otherwise: string, ...faults: readonly (Verdict | false)[]): Verdict[] {
  const found = faults.filter((fault) => fault !== false);
  return found.length > 0 ? found : [ok(otherwise)];
}

/** The words of the innermost cause, since those around it are written for tenants and say little. */
export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const cause: unknown = error instanceof AggregateError ? error.errors[0] : error.cause;
  return cause === undefined ? withoutCredentials(error.message).replace(/\.$/, '') : reasonOf(cause);
}
