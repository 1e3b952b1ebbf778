import { enforce } from '#problem';
import { MATCH_TIME } from './limits.ts';

/**
 * The time that one request may spend on `@regex`, during which the process serves no other tenant. It is measured and
 * not estimated, because the usual match is hundreds of times cheaper than the worst one of its size.
 */
export class MatchBudget {
  #spentMs = 0;

  spend<Result>(match: () => Result): Result {
    enforce(MATCH_TIME, this.#spentMs, 'Send fewer or shorter values at a time, or simplify the pattern.');
    const start = performance.now();
    const result = match();
    this.#spentMs += performance.now() - start;
    return result;
  }
}
