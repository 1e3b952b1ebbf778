import type { ProblemItem } from '#problem';
import { Refusal, type ProblemDocument } from '../terminal/failure.ts';
import { columns } from '../terminal/output.ts';
import { inFlags } from './read-options.ts';

export function errorTable(errors: readonly ProblemItem[]): string {
  const hasFiles = errors.some(({ file }) => file !== undefined);
  const rows = errors.map(({ file, row, column, field, message }) => [file, row, column, field, inFlags(message)]);
  return columns([['FILE', 'ROW', 'COLUMN', 'FIELD', 'CAUSE'], ...rows].map((row) => row.slice(hasFiles ? 0 : 1)));
}

/** The detail gives the first error, so only several need a table. */
export function refusedImport(problem: ProblemDocument): Refusal {
  const { errors = [] } = problem;
  return new Refusal({ ...problem, detail: inFlags(problem.detail) }, errors.length > 1 ? errorTable(errors) : '');
}
