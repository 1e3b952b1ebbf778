import { z } from 'zod';
import type { JsonSchema } from '#values';

/** A shape as an OpenAPI document holds it, where the dialect is the document's own. */
export function jsonSchemaOf(shape: z.ZodType, io: 'input' | 'output' = 'output'): JsonSchema {
  const { $schema: _dialect, ...schema } = z.toJSONSchema(shape, { io });
  return schema;
}
