import { limitExceeded, nearest, type Limit } from '#problem';
import type { Diagnostic, DiagnosticCode } from './diagnostic.ts';
import type { Span } from './expression.ts';
import { DIAGNOSTICS, NAME_LENGTH } from './limits.ts';
import { Lines } from './positions.ts';

class Abandoned extends Error {}

/** Collects the diagnostics of one source. A mixin is checked once for each use, so repeats are dropped. */
export class Report {
  /** The first limit that the source passed. */
  exceededLimit: Limit | undefined;
  private readonly found = { error: new Map<string, Diagnostic>(), warning: new Map<string, Diagnostic>() };
  readonly lines: Lines;
  private suggestionsLeft = DIAGNOSTICS.max;

  constructor(readonly source: string) {
    this.lines = new Lines(source);
  }

  get errorCount(): number {
    return this.found.error.size;
  }

  /** Runs the stages, which stop early, and give nothing, once there is no point in going on. */
  collect<Result>(stages: () => Result): Result | undefined {
    try {
      return stages();
    } catch (error) {
      if (error instanceof Abandoned) return undefined;
      throw error;
    }
  }

  /** Returns nothing, so that a check which gives up can `return report.error(...)`. */
  error(span: Span, code: DiagnosticCode, message: string): undefined {
    if (this.errorCount === DIAGNOSTICS.max - 1) this.abandon(span, DIAGNOSTICS);
    this.add('error', span, code, message);
  }

  warn(span: Span, code: DiagnosticCode, message: string): undefined {
    this.add('warning', span, code, message);
  }

  exceeded(span: Span, limit: Limit): undefined {
    this.exceededLimit ??= limit;
    this.error(span, 'limit_exceeded', limitExceeded(limit).message);
  }

  /** For a limit that bounds the work of the check itself. */
  abandon(span: Span, limit: Limit): never {
    this.exceededLimit ??= limit;
    this.add('error', span, 'limit_exceeded', limitExceeded(limit).message);
    throw new Abandoned();
  }

  /** A sentence to append to a message, or nothing when no candidate is close. */
  suggest(name: string, candidates: Iterable<string>): string {
    if (name.length > NAME_LENGTH.max || this.suggestionsLeft-- <= 0) return '';
    const match = nearest(name, candidates);
    return match === undefined ? '' : ` Did you mean "${match}"?`;
  }

  lineOf(offset: number): number {
    return this.lines.positionOf(offset).line;
  }

  /** In the order of the source. */
  diagnostics(): Diagnostic[] {
    const all = [...this.found.error.values(), ...this.found.warning.values()];
    return all.sort((a, b) => a.line - b.line || a.column - b.column);
  }

  private add(severity: Diagnostic['severity'], span: Span, code: DiagnosticCode, message: string): void {
    const found = this.found[severity];
    if (found.size >= DIAGNOSTICS.max) return;
    const { line, column } = this.lines.positionOf(span.start);
    const length = Math.max(1, span.end - span.start);
    found.set(`${span.start} ${message}`, { severity, code, message, line, column, length });
  }
}
