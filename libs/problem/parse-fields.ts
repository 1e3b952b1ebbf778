import type { z } from 'zod';
import { invalidFields, type ProblemItem } from './problem.ts';

/** Throws a 422 that lists every bad field. */
export function parseFields<Shape extends z.ZodType>(shape: Shape, input: unknown): z.output<Shape> {
  const parsed = shape.safeParse(input, { reportInput: true });
  if (parsed.success) return parsed.data;
  throw invalidFields(parsed.error.issues.flatMap(describeIssue));
}

/** The issue must come from a parse with `reportInput`, which is what tells a missing field from a wrong one. */
export function describeIssue(issue: z.core.$ZodIssue): ProblemItem[] {
  const path = issue.path.map(String);
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => itemAt([...path, key], 'unknown_field', 'is not a field of this request'));
  }
  const isMissing = issue.input === undefined && issue.code !== 'custom';
  return [isMissing ? itemAt(path, 'required', 'is required') : itemAt(path, issue.code, issue.message)];
}

export function itemAt(path: readonly string[], code: string, message: string): ProblemItem {
  return path.length === 0 ? { code, message } : { field: path.join('.').toWellFormed(), code, message };
}
