import type { ProblemCode } from './codes.ts';
import { Problem } from './problem.ts';

export interface Limit {
  /** As the refusal and the documentation spell it, such as `includeDepth`. */
  readonly name: string;
  readonly max: number;
  /** What is counted, such as `levels of include`. */
  readonly unit: string;
  /** `limit_exceeded` unless given. */
  readonly code?: ProblemCode;
}

export function limitExceeded(limit: Limit, advice?: string): Problem {
  const detail = `The limit ${limit.name} is exceeded: at most ${limit.max} ${limit.unit}.`;
  return new Problem(limit.code ?? 'limit_exceeded', advice ? `${detail} ${advice}` : detail, {
    extensions: { limit: { name: limit.name, max: limit.max } },
  });
}

export function enforce(limit: Limit, amount: number, advice?: string): void {
  if (amount > limit.max) throw limitExceeded(limit, advice);
}
