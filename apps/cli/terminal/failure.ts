import { Problem, type ProblemItem } from '#problem';
import { note, print, type OutputOptions } from './output.ts';

export interface ProblemDocument {
  readonly code: string;
  readonly detail: string;
  readonly status?: number;
  readonly requestId?: string;
  readonly errors?: readonly ProblemItem[];
  readonly [extension: string]: unknown;
}

/** A problem that a server answered with. */
export class Refusal extends Error {
  readonly problem: ProblemDocument;

  /** `explanation` takes the place of the usual list of causes. */
  constructor(problem: ProblemDocument, explanation = listCauses(problem)) {
    const reference = (problem.status ?? 0) >= 500 && problem.requestId ? `, request ${problem.requestId}` : '';
    super([`${problem.detail} [${problem.code}${reference}]`, explanation].filter(Boolean).join('\n'));
    this.name = 'Refusal';
    this.problem = problem;
  }
}

export function reportFailure(error: unknown, options: OutputOptions): void {
  if (options.json) print(options, documentOf(error), '');
  else note(`error: ${describe(error)}`);
}

function documentOf(error: unknown): ProblemDocument {
  if (error instanceof Refusal) return error.problem;
  if (error instanceof Problem) return { code: error.code, detail: describe(error), errors: error.errors };
  return { code: 'command_failed', detail: describe(error) };
}

function describe(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  // These are faults in Terrace itself, and whoever reports one needs the place.
  if (error instanceof TypeError || error instanceof ReferenceError) return error.stack ?? error.message;
  // A failure to connect to a name with several addresses has no message of its own.
  const message = error instanceof AggregateError && !error.message ? describe(error.errors[0]) : error.message;
  return error.cause === undefined ? message : `${message}\n  cause: ${describe(error.cause)}`;
}

function listCauses({ errors = [], detail }: ProblemDocument): string {
  const lines = errors.map(({ field, message }) => (field ? `${field}: ${message}` : message));
  return lines.length === 1 && lines[0] === detail ? '' : lines.map((line) => `  ${line}`).join('\n');
}
