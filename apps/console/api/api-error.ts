import type { ProblemItem } from '#problem';
import { parseJson } from './json.ts';

export type { ProblemItem };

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

/** The refusal that an answer holds. A proxy's error page is no problem document. */
export function refusalOf(status: number, body: string): ApiError {
  const plain = { status, code: 'unexpected_answer', detail: `The server answered with status ${status}.` };
  try {
    return new ApiError({ ...plain, ...(parseJson(body) as Partial<ProblemDocument>) });
  } catch {
    return new ApiError(plain);
  }
}

/** A fault that a form finds by itself, in the shape that the server would give it. */
export function fieldError(field: string, message: string): ApiError {
  return new ApiError({ status: 422, code: 'validation_failed', detail: message, errors: [{ field, message }] });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
