import { z } from 'zod';
import { limitExceeded, Problem, type Limit, type ProblemCode } from '#problem';
import type { Code, Frame } from './code.ts';
import { STACK } from './limits.ts';
import type { Ending } from './sandbox/protocol.ts';

/** What went wrong in the code, for its author. */
export interface Crash {
  readonly message: string;
  readonly frames: readonly Frame[];
  readonly limit?: Limit;
}

/** The statuses that `ctx.fail` takes. */
const REFUSALS = new Map<unknown, ProblemCode>([
  [400, 'invalid_parameter'],
  [401, 'unauthenticated'],
  [403, 'forbidden'],
  [404, 'not_found'],
  [409, 'conflict'],
  [412, 'stale_version'],
  [422, 'validation_failed'],
  [429, 'rate_limited'],
]);

const refusal = z.strictObject({
  status: z.unknown().transform((status) => REFUSALS.get(status)),
  message: z.string().min(1).max(2000),
  reason: z.string().max(100).optional(),
  field: z.string().max(200).optional(),
  retryAfterSeconds: z.number().min(0).max(86_400).optional(),
});

const thrown = z.object({
  message: z.string().max(10_000),
  stack: z.string().optional().catch(undefined),
  request: z.number().optional(),
  refusal: z.unknown().optional(),
});

export type Thrown = z.infer<typeof thrown>;

export function readThrown(json: string | undefined): Thrown {
  try {
    return thrown.parse(JSON.parse(json ?? ''));
  } catch {
    return { message: 'It threw something that cannot be described.' };
  }
}

/** The answer that the code chose with `ctx.fail`, unless it misused that too. */
export function refusalOf({ refusal: given }: Thrown, clean: (text: string) => string): Problem | undefined {
  const { status: code, message: text = '', reason, field, retryAfterSeconds } = refusal.safeParse(given).data ?? {};
  if (!code) return undefined;
  const message = clean(text);
  const errors = field === undefined ? undefined : [{ field, code: reason ?? 'invalid_value', message }];
  return new Problem(code, message, { errors, retryAfterSeconds, extensions: { reason } });
}

export function crashOf(ending: Ending, code: Code | undefined): Crash {
  if (ending.kind === 'refused')
    return { message: ending.fault.message, frames: [{ name: undefined, ...ending.fault }] };
  if (ending.kind !== 'threw' && ending.kind !== 'exceeded') {
    return { message: 'It waits for a promise that nothing will settle.', frames: [] };
  }
  const { message, stack, refusal: misused } = readThrown(ending.json);
  const frames = code?.framesOf(stack) ?? [];
  const overflowed = /^\w+Error: stack overflow$/.test(message) ? STACK : undefined;
  const limit = ending.kind === 'exceeded' ? ending.limit : overflowed;
  if (limit) return exceeded(limit, frames);
  if (misused === undefined) return { message, frames };
  const usage = `fail() takes one of ${[...REFUSALS.keys()].join(', ')}, a message, and { reason, field, retryAfterSeconds }.`;
  return { message: usage, frames };
}

export function exceeded(limit: Limit, frames: readonly Frame[] = []): Crash {
  return { message: limitExceeded(limit).message, frames, limit };
}

/** What code throws may quote rows or secrets, so only those who may see anything are told more than where. */
export function crashProblem(name: string, { message, frames, limit }: Crash, isTrusted: boolean): Problem {
  const [frame] = frames;
  const cause = isTrusted || limit ? message : 'The log of the functions has the cause, by requestId.';
  // The engine keeps no position for a jump, so code that is stopped in a loop may be placed just before it.
  const place = frame ? ` ${limit ? 'near' : 'at'} line ${frame.line}, column ${frame.column}` : '';
  return new Problem('function_failed', `${name} failed${place}: ${cause}`, {
    errors: frame && [{ field: 'functions', message: cause, line: frame.line, column: frame.column }],
    extensions: limit && { limit: { name: limit.name, max: limit.max } },
  });
}

export function crashText({ message, frames }: Crash): string {
  const lines = frames.map(({ name, line, column }) => `  at ${name ?? 'the module'}, line ${line}, column ${column}`);
  return [message, ...lines].join('\n');
}
