import type { z } from 'zod';
import { invalidFields, type ProblemItem } from '#problem';

/** Throws a 422 that lists every bad field. */
export function parseFields<Shape extends z.ZodType>(shape: Shape, input: unknown): z.output<Shape> {
  const parsed = shape.safeParse(input, { reportInput: true });
  if (parsed.success) return parsed.data;
  throw invalidFields(parsed.error.issues.flatMap(itemsOf));
}

function itemsOf(issue: z.core.$ZodIssue): ProblemItem[] {
  const field = issue.path.join('.') || undefined;
  if (issue.code === 'unrecognized_keys')
    return issue.keys.map((key) => ({
      field: [...issue.path, key].join('.'),
      code: 'unknown',
      message: 'Is not known.',
    }));
  if (issue.input === undefined) return [{ field, code: 'required', message: 'Is required.' }];
  return [{ field, code: issue.code, message: issue.message }];
}
