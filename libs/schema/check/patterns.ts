import { RE2JS, RE2JSException } from 're2js';
import type { Span } from '../expression.ts';
import { PATTERN_LENGTH, PATTERN_SIZE, PATTERN_WORK, PATTERNS } from '../limits.ts';
import type { Report } from '../report.ts';
import { compileWork, foldsWideRange } from './pattern-work.ts';

/** Matching takes this many steps in the time that one instruction takes to compile. */
const STEPS_PER_INSTRUCTION = 20;

/** Checks a schema's regular expressions. Matching takes linear time, but compiling can be slow, so that is bounded. */
export class Patterns {
  /** Each pattern's program, or what is wrong with it. */
  private readonly compiled = new Map<string, RE2JS | string>();
  private characters = 0;
  private work = 0;

  constructor(private readonly report: Report) {}

  check(pattern: string, span: Span): void {
    if (pattern.length > PATTERN_LENGTH.max) return this.report.exceeded(span, PATTERN_LENGTH);
    const result = this.compiled.get(pattern) ?? this.compile(pattern, span);
    this.compiled.set(pattern, result);
    if (typeof result === 'string') this.report.error(span, 'invalid_value', result);
  }

  /** A pattern that failed its check rejects nothing. */
  rejects(pattern: string, text: string, span: Span): boolean {
    const program = this.compiled.get(pattern);
    if (typeof program !== 'object') return false;
    this.search(text, program.programSize(), span);
    return !program.test(text);
  }

  /** Counts one pass over the text, with `width` steps for each character. */
  search(text: string, width: number, span: Span): void {
    this.spend(((text.length + 1) * width) / STEPS_PER_INSTRUCTION, span);
  }

  private compile(pattern: string, span: Span): RE2JS | string {
    this.characters += pattern.length;
    if (this.characters > PATTERNS.max) this.report.abandon(span, PATTERNS);
    if (foldsWideRange(pattern)) {
      return 'With (?i), a range cannot go past U+07FF. Use a class such as \\p{L} or \\p{Han}.';
    }
    this.spend(compileWork(pattern), span);
    try {
      const program = RE2JS.compile(pattern);
      return program.programSize() > PATTERN_SIZE.max ? this.report.abandon(span, PATTERN_SIZE) : program;
    } catch (error) {
      if (!(error instanceof RE2JSException)) throw error;
      return `Not an RE2 expression, which has no lookaround or backreferences (${error.message}).`;
    }
  }

  private spend(work: number, span: Span): void {
    this.work += work;
    if (this.work > PATTERN_WORK.max) this.report.abandon(span, PATTERN_WORK);
  }
}
