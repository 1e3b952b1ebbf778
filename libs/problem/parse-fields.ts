import type { z } from 'zod';
import { invalidFields, type ProblemItem } from './problem.ts';

const COUNTED = new Map([
  ['string', 'character'],
  ['array', 'item'],
]);

/** Words a bound to follow its field's name, as other faults do. A shape's own message takes precedence. */
function wordBound(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== 'too_big' && issue.code !== 'too_small') return undefined;
  const [bound, within, beyond] =
    issue.code === 'too_big' ? [issue.maximum, 'at most', 'less than'] : [issue.minimum, 'at least', 'more than'];
  const relation = issue.exact ? 'exactly' : issue.inclusive === false ? beyond : within;
  if (issue.origin === 'number' || issue.origin === 'int') return `must be ${relation} ${bound}`;
  const unit = COUNTED.get(issue.origin);
  return unit && `must have ${relation} ${bound} ${unit}${bound === 1 ? '' : 's'}`;
}

/** `reportInput` is what tells a missing field from a wrong one. */
export const FIELD_PARSING = { reportInput: true, error: wordBound };

/** Throws a 422 that lists every bad field. */
export function parseFields<Shape extends z.ZodType>(shape: Shape, input: unknown): z.output<Shape> {
  const parsed = shape.safeParse(input, FIELD_PARSING);
  if (parsed.success) return parsed.data;
  throw invalidFields(parsed.error.issues.flatMap(describeIssue));
}

/** The issue must come from a parse with `FIELD_PARSING`. */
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
