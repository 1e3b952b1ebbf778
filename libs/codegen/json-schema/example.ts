import type { Member, Schema } from '#schema';
import { valueTypeOf, type JsonSchema } from '#values';
import { needsValue } from './member.ts';
import { validated } from './validators.ts';

const BY_FORMAT: Readonly<Record<string, string>> = {
  'date-time': '2026-03-01T10:00:00Z',
  date: '2026-03-01',
  time: '10:00:00Z',
  uuid: '123e4567-e89b-42d3-a456-426614174000',
  email: 'user@example.com',
  uri: 'https://example.com/',
};

const LONGEST_TEXT = 100;

/** A body to start from, with a plausible value for each member. Patterns are not solved. */
export function exampleOf(schema: Schema, members: readonly Member[], inShape = false): Record<string, unknown> {
  return Object.fromEntries(
    members.map((member) => {
      const shape = member.type.kind === 'shape' && !inShape ? schema.shapes.get(member.type.name) : undefined;
      if (member.list) return [member.name, []];
      if (shape) return [member.name, exampleOf(schema, [...shape.members.values()].filter(needsValue), true)];
      return [member.name, valueFor(validated(valueTypeOf(schema, member.type).inputSchema, member))];
    }),
  );
}

function valueFor(schema: JsonSchema): unknown {
  const bound = (keyword: string, otherwise: number): number => Number(schema[keyword] ?? otherwise);
  const types = [schema.type].flat();
  if (types.includes('integer') || types.includes('number')) {
    return Math.min(Math.max(bound('multipleOf', 1), bound('minimum', -Infinity)), bound('maximum', Infinity));
  }
  const listed = schema.enum ?? schema.examples;
  if (Array.isArray(listed)) return listed[0];
  if (schema.type === 'boolean') return false;
  if (schema.type !== 'string') return {};
  if (typeof schema.format === 'string') return BY_FORMAT[schema.format];
  return 'text'.padEnd(Math.min(bound('minLength', 0), LONGEST_TEXT), ' text').slice(0, bound('maxLength', Infinity));
}
