import { enumNamed, type FieldType, type Member, type NativeType, type Schema, type Validator } from '#schema';
import { validatorMessage } from '#values';
import { isPortable } from '../json-schema/validators.ts';
import { literal, localName } from './text.ts';

const UUID = rule('Expected a UUID.', 'matching', '^[\\da-fA-F]{8}(?:-[\\da-fA-F]{4}){3}-[\\da-fA-F]{12}$');
const BITS = rule('Expected a string of zeros and ones.', 'matching', '^[01]*$');
const MONEY = '92233720368547758.07';

/** What each column type asks of a value, by the name of its `@db` type or else its scalar. */
const FITS: Readonly<Record<string, (args: NativeType['args']) => string[]>> = {
  VarChar: ([max]) => (max === undefined ? [] : [atMost(max, 'characters')]),
  Char: ([max = 1]) => [atMost(max, 'characters')],
  Bit: ([length = 1]) => [BITS, rule(`Must be exactly ${length} bits long.`, 'long', length, length)],
  VarBit: ([max]) => [BITS, ...(max === undefined ? [] : [atMost(max, 'bits')])],
  Uuid: () => [UUID],
  File: () => [UUID],
  Inet: () => [rule('Expected an IP address.', 'address')],
  SmallInt: () => [signed(16n)],
  Integer: () => [signed(32n)],
  Int: () => [signed(32n)],
  BigInt: () => [signed(64n)],
  Oid: () => [`whole("0", "${2 ** 32 - 1}")`],
  Real: () => [rule('Too large or too close to zero for a 32-bit float.', 'single')],
  Decimal: ([precision, scale = 0]) => (precision === undefined ? [] : [digits(precision - scale, scale)]),
  Money: () => [
    digits(17, 2),
    rule('It is too low.', 'atLeast', `-${MONEY}`),
    rule('It is too high.', 'atMost', MONEY),
  ],
};

/** A Zod schema for a value that is given for the member. */
export function memberSchema(schema: Schema, member: Member): string {
  const { list, optional, validators } = member;
  const element = elementSchema(schema, {
    ...member,
    validators: validators.filter(({ kind }) => !list || kind !== 'length'),
  });
  const lengths = validators.flatMap((validator) => {
    if (validator.kind !== 'length') return [];
    const { min = 0, max = Infinity } = validator;
    return `.refine(({ length }) => length >= ${min} && length <= ${max}, ${literal(validatorMessage(validator, 'item'))})`;
  });
  return (list ? `z.array(${element})${lengths.join('')}` : element) + (optional ? '.nullable()' : '');
}

/** For the operand of an increment: the result is what must fit, which only the server can know. */
export function operandSchema(schema: Schema, type: FieldType): string {
  const plain = type.kind === 'scalar' ? { kind: type.kind, scalar: type.scalar } : type;
  return elementSchema(schema, { type: plain, validators: [], transforms: [] });
}

function elementSchema(
  schema: Schema,
  { type, validators, transforms }: Pick<Member, 'type' | 'validators' | 'transforms'>,
): string {
  if (type.kind === 'shape') return `z.lazy(() => ${localName(type.name, 'Schema')})`;
  if (type.kind === 'enum')
    return `z.enum([${enumNamed(schema, type.name)
      .values.map(({ name }) => literal(name))
      .join(', ')}])`;
  const { scalar, native } = type;
  const fits = FITS[native?.name ?? scalar]?.(native?.args ?? []) ?? [];
  const rules = `[${[...fits, ...validators.flatMap((validator) => rulesOf(validator, validatorMessage(validator, scalar === 'Bytes' ? 'byte' : 'character')))].join(', ')}]`;
  switch (scalar) {
    case 'Boolean':
      return 'z.boolean()';
    case 'Json':
      return 'json()';
    case 'Int':
    case 'Float':
      return `number(${rules})`;
    case 'BigInt':
    case 'Decimal':
      return `exactNumber(${rules})`;
    case 'Bytes':
      return `bytes(${rules})`;
    case 'DateTime': {
      const kind = native?.name === 'Date' ? 'date' : /^Time(tz)?$/.test(native?.name ?? '') ? 'time' : 'instant';
      return `moment("${kind}", ${native?.args[0] ?? 6})`;
    }
    case 'String':
    case 'File': {
      const tidying = transforms.flatMap(({ kind }) => (kind === 'slug' ? [] : literal(kind)));
      return `text(${rules}${tidying.length > 0 ? `, [${tidying.join(', ')}]` : ''})`;
    }
  }
}

function rulesOf(validator: Validator, message: string): string[] {
  switch (validator.kind) {
    case 'length':
      return [rule(message, 'long', validator.min ?? 0, validator.max ?? Infinity)];
    case 'range':
      return [
        ...(validator.min === undefined ? [] : [rule(message, 'atLeast', validator.min)]),
        ...(validator.max === undefined ? [] : [rule(message, 'atMost', validator.max)]),
      ];
    case 'multiple_of':
      return [rule(message, 'multipleOf', validator.factor)];
    case 'regex':
      return isPortable(validator.pattern) ? [rule(message, 'matching', validator.pattern)] : [];
    case 'starts_with':
      return [rule(message, 'startingWith', validator.text)];
    case 'ends_with':
      return [rule(message, 'endingWith', validator.text)];
    case 'contains':
      return [rule(message, 'containing', validator.text)];
    case 'email':
    case 'uri':
      return [rule(message, validator.kind)];
    case 'iso4217':
      return [rule(message, 'currency')];
    case 'non_blank':
      return [rule(message, 'matching', String.raw`\S`)];
  }
}

function rule(message: string, test: string, ...args: readonly (string | number)[]): string {
  return `must(${literal(message)}, is.${test}(${args.map((arg) => (typeof arg === 'string' ? literal(arg) : arg)).join(', ')}))`;
}

function atMost(max: number, unit: string): string {
  return rule(`Must be at most ${max} ${unit} long.`, 'long', 0, max);
}

function signed(bits: bigint): string {
  return `whole("${-(2n ** (bits - 1n))}", "${2n ** (bits - 1n) - 1n}")`;
}

function digits(whole: number, fraction: number): string {
  return rule(
    `Must have at most ${whole} digits before the point, and ${fraction} after it.`,
    'within',
    whole,
    fraction,
  );
}
