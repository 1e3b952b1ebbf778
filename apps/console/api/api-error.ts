/** One cause of a problem: a bad field, or a place in a schema or a file. */
export interface ProblemItem {
  readonly field?: string;
  readonly code?: string;
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly row?: number;
}

export interface ProblemDocument {
  /** 0 when no answer came. */
  readonly status: number;
  readonly code: string;
  readonly detail: string;
  readonly requestId?: string;
  readonly errors?: readonly ProblemItem[];
  readonly [extension: string]: unknown;
}

export class ApiError extends Error {
  readonly problem: ProblemDocument;
  readonly status: number;
  readonly code: string;
  readonly requestId: string | undefined;
  readonly errors: readonly ProblemItem[];

  constructor(problem: ProblemDocument) {
    super(problem.detail);
    this.name = 'ApiError';
    this.problem = problem;
    this.status = problem.status;
    this.code = problem.code;
    this.requestId = problem.requestId;
    this.errors = problem.errors ?? [];
  }
}

/** A fault that a form finds by itself, in the shape that the server would give it. */
export function fieldError(field: string, message: string): ApiError {
  return new ApiError({ status: 422, code: 'validation_failed', detail: message, errors: [{ field, message }] });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
