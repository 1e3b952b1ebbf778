import type { z } from 'zod';
import { invalidParameter, type Parameters } from '#query';

/** A parameter that is given once at most, or a 400 that names it. */
export function takeAs<Shape extends z.ZodType>(
  parameters: Parameters,
  name: string,
  shape: Shape,
): z.output<Shape> | undefined {
  const value = parameters.take(name);
  return value === undefined ? undefined : parseParameter(name, shape, value);
}

export function parseParameter<Shape extends z.ZodType>(name: string, shape: Shape, value: unknown): z.output<Shape> {
  const parsed = shape.safeParse(value);
  if (parsed.success) return parsed.data;
  throw invalidParameter(name, `It ${parsed.error.issues[0]?.message}.`);
}
