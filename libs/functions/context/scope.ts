import type { Host } from '#host';
import type { Jobs } from '#jobs';
import type { Mail } from '#mail';
import { invalidFields, Problem } from '#problem';
import type { Growth, Principal } from '#query';
import { parseDuration, type Routine } from '#schema';
import type { JsonObject } from '#values';
import type { FunctionTenant } from '../run.ts';
import type { Session } from './session.ts';

/** What is the same in every attempt at one call. */
export interface Invocation {
  readonly host: Host;
  /** Carries the mail. */
  readonly jobs: Jobs;
  readonly tenant: FunctionTenant;
  readonly routine: Routine;
  readonly principal: Principal;
  readonly requestId: string;
  readonly address: string | null;
  readonly growth: Growth;
}

/** What one run of the code has done so far. */
export class Trail {
  /** Something has happened that no rollback undoes, so the code must not be run again unasked. */
  hasEffects = false;
  fetches = 0;
  enqueues = 0;
  /** They leave only if the call succeeds. */
  readonly mails: Mail[] = [];
  /** The values that were read, to be kept out of logs and errors. */
  readonly secrets = new Set<string>();
}

export interface Scope extends Invocation {
  readonly session: Session;
  readonly trail: Trail;
  /** On the clock of `performance.now()`. */
  readonly deadline: number;
  /** Aborts when the run ends, however it does. */
  readonly ended: AbortSignal;
}

/** One function of the context. It gives JSON, and throws a Problem for what the code may catch. */
export type Operation = (scope: Scope, input: JsonObject) => Promise<string>;

/** The code acts in its own name, and the audit log says which code it was. */
export function serviceOf({ name }: Routine): Principal {
  return { kind: 'service', id: `function:${name}` };
}

export function requireWritable({ session, routine }: Scope, what: string): void {
  if (session.isWritable) return;
  throw misuse(`${routine.name} can only read, so it cannot ${what}. Declare it as a mutation procedure.`);
}

/** A procedure that only reads rows can still reach outside them, which a caller who may change nothing must not set off. */
export function requireMayChange({ principal, routine }: Scope, what: string): void {
  if (principal.readOnly) throw new Problem('forbidden', `${routine.name} cannot ${what} for a read-only data token.`);
}

export function misuse(detail: string): Problem {
  return new Problem('invalid_parameter', detail);
}

/** Milliseconds, or a time such as `10m`. */
export function readDuration(field: string, given: number | string): number {
  const duration = typeof given === 'string' ? parseDuration(given) : Math.ceil(given);
  if (duration === undefined || duration < 0) {
    throw invalidFields([{ field, code: 'invalid_value', message: 'Expected milliseconds, or a time such as "10m".' }]);
  }
  return duration;
}
