import { STATUS_OF, type ProblemCode } from './codes.ts';

/** One cause of a problem: a bad field, or a place in a schema. */
export interface ProblemItem {
  readonly field?: string;
  readonly code?: string;
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly row?: number;
}

export interface ProblemOptions {
  readonly errors?: readonly ProblemItem[];
  readonly retryAfterSeconds?: number;
  /** Further members of the problem document. */
  readonly extensions?: Readonly<Record<string, unknown>>;
  /** For the log; never sent. */
  readonly cause?: unknown;
}

/** A failure that the caller is told about. Anything else that is thrown is a bug, and answers 500. */
export class Problem extends Error {
  readonly code: ProblemCode;
  readonly status: number;
  readonly errors: readonly ProblemItem[] | undefined;
  readonly retryAfterSeconds: number | undefined;
  readonly extensions: Readonly<Record<string, unknown>> | undefined;

  /** `detail` says what was wrong, where, and what to do. */
  constructor(code: ProblemCode, detail: string, options: ProblemOptions = {}) {
    super(detail, { cause: options.cause });
    this.name = 'Problem';
    this.code = code;
    this.status = STATUS_OF[code];
    this.errors = options.errors;
    this.retryAfterSeconds = options.retryAfterSeconds;
    this.extensions = options.extensions;
  }
}

/** A 422 that lists every bad field. */
export function invalidFields(errors: readonly ProblemItem[]): Problem {
  const [first] = errors;
  const lead = first?.field ? `${first.field}: ${first.message}` : (first?.message ?? 'The input is not valid.');
  return new Problem('validation_failed', lead + andMore(errors), { errors });
}

/** What follows the first of some causes in a problem's detail. */
export function andMore({ length }: readonly unknown[]): string {
  return length > 1 ? ` (and ${length - 1} more)` : '';
}
