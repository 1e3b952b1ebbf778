import { describeFileRules, type Member, type ScalarField, type Transform, type Validator } from '#schema';
import type { JsonSchema } from '#values';
import { described } from './keywords.ts';

const TRANSFORM_NOTES: Readonly<Record<Transform['kind'], string>> = {
  trim: 'White space around it is removed.',
  lower: 'It is stored in lower case.',
  slug: 'When absent, it is made from another field.',
};

/** Adds the validators that judge one element. What JSON Schema cannot say goes into the description. */
export function validated(element: JsonSchema, member: Member & Pick<ScalarField, 'file'>): JsonSchema {
  const isBytes = element.contentEncoding !== undefined;
  let schema = element;
  for (const validator of member.validators) {
    if (validator.kind === 'length' && member.list) continue;
    const keywords = keywordsOf(validator, isBytes);
    schema = typeof keywords === 'string' ? described(schema, keywords) : merged(schema, keywords);
  }
  if (member.file) return described(schema, ...Object.values(describeFileRules(member.file)));
  return described(schema, ...member.transforms.map(({ kind }) => TRANSFORM_NOTES[kind]));
}

export function validatedList(list: JsonSchema, { validators }: Member): JsonSchema {
  return validators
    .filter((validator) => validator.kind === 'length')
    .reduce((schema, { min, max }) => merged(schema, { minItems: min, maxItems: max }), list);
}

function merged(schema: JsonSchema, keywords: JsonSchema): JsonSchema {
  const given = Object.fromEntries(Object.entries(keywords).filter(([, value]) => value !== undefined));
  const clashes = Object.keys(given).some((key) => schema[key] !== undefined && schema[key] !== given[key]);
  return clashes ? { ...schema, allOf: [schema.allOf ?? [], given].flat() } : { ...schema, ...given };
}

function keywordsOf(validator: Validator, isBytes: boolean): JsonSchema | string {
  switch (validator.kind) {
    case 'length':
      return isBytes ? boundsNote(validator, ' bytes') : { minLength: validator.min, maxLength: validator.max };
    case 'range': {
      const { min, max } = validator;
      if (![min, max].every(isExactAsDouble)) return boundsNote(validator, '');
      return { minimum: min && Number(min), maximum: max && Number(max) };
    }
    case 'multiple_of':
      return isExactAsDouble(validator.factor)
        ? { multipleOf: Number(validator.factor) }
        : `A multiple of ${validator.factor}.`;
    case 'regex':
      return isPortable(validator.pattern)
        ? { pattern: validator.pattern }
        : `It must match the RE2 pattern \`${validator.pattern}\`.`;
    case 'starts_with':
      return { pattern: `^${escaped(validator.text)}` };
    case 'ends_with':
      return { pattern: `${escaped(validator.text)}$` };
    case 'contains':
      return { pattern: escaped(validator.text) };
    case 'email':
    case 'uri':
      return { format: validator.kind };
    case 'iso4217':
      return { pattern: '^[A-Z]{3}$', examples: ['EUR'] };
    case 'non_blank':
      return { pattern: String.raw`\S` };
  }
}

function boundsNote({ min, max }: { min?: string | number; max?: string | number }, unit: string): string {
  return [min !== undefined && `At least ${min}${unit}.`, max !== undefined && `At most ${max}${unit}.`]
    .filter(Boolean)
    .join(' ');
}

function isExactAsDouble(decimal: string | undefined): boolean {
  return decimal === undefined || decimal.replace(/\D/g, '').length <= 15;
}

/** JSON Schema's patterns are JavaScript's, which lack RE2's inline flags and POSIX classes. */
export function isPortable(pattern: string): boolean {
  try {
    return !/\[:|\(\?[^:<]/.test(new RegExp(pattern, 'u').source);
  } catch {
    return false;
  }
}

function escaped(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
}
