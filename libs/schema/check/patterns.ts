import { RE2JS, RE2JSException } from 're2js';
import type { Span } from '../expression.ts';
import { PATTERN_LENGTH, PATTERN_SIZE, PATTERNS } from '../limits.ts';
import type { Report } from '../report.ts';

const IGNORES_CASE = /\(\?[a-zA-Z]*i/;
const RANGE_PAST_U07FF = /-(?:\\?[\u0800-\uFFFF]|\\x\{0*(?:[89a-f][\da-f]{2}|[1-9a-f][\da-f]{3,})\})/i;

/** Checks a schema's regular expressions. Matching takes linear time, but compiling can be slow, so that is bounded. */
export class Patterns {
  private readonly faults = new Map<string, string | undefined>();
  private characters = 0;

  constructor(private readonly report: Report) {}

  check(pattern: string, span: Span): void {
    if (pattern.length > PATTERN_LENGTH.max) return this.report.exceeded(span, PATTERN_LENGTH);
    if (!this.faults.has(pattern)) this.faults.set(pattern, this.compile(pattern, span));
    const fault = this.faults.get(pattern);
    if (fault) this.report.error(span, 'invalid_value', fault);
  }

  private compile(pattern: string, span: Span): string | undefined {
    this.characters += pattern.length;
    if (this.characters > PATTERNS.max) this.report.abandon(span, PATTERNS);
    // RE2 folds the case of a range one character at a time.
    if (IGNORES_CASE.test(pattern) && RANGE_PAST_U07FF.test(pattern)) {
      return 'With (?i), a range cannot go past U+07FF. Use a class such as \\p{L} or \\p{Han}.';
    }
    try {
      if (RE2JS.compile(pattern).programSize() > PATTERN_SIZE.max) this.report.abandon(span, PATTERN_SIZE);
      return undefined;
    } catch (error) {
      if (!(error instanceof RE2JSException)) throw error;
      return `Not an RE2 expression, which has no lookaround or backreferences (${error.message}).`;
    }
  }
}
