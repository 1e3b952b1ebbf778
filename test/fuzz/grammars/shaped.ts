import { z } from 'zod';
import { expand, words } from '../engine/grammar.ts';
import type { Random } from '../engine/random.ts';
import { VALUES } from './values.ts';

type Shape = z.core.JSONSchema.JSONSchema;

/** What members of these names want, which their shapes do not say. Any URL is of a name that never resolves. */
const BY_NAME: readonly (readonly [RegExp, readonly string[]])[] = [
  [/mail/i, ['a#{whole}@example.com']],
  [/password/i, ['correct horse battery staple']],
  [/url|issuer|origin|redirect/i, ['https://app.invalid', 'https://app.invalid/#{word}']],
  [/address/i, ['#{inet}']],
  [/domain|host/i, ['n#{whole}.invalid', '#{word}.invalid']],
  [/permission|scope|allow|deny/i, words`item.read *.read item.* *`],
  [/model/i, words`Item Part`],
  [/source/i, ['model Item { id Int @id }']],
  [/At$|^(from|to|since|until)$/, ['#{instant}', '2090-01-01T00:00:00Z']],
  [/id$/i, ['{id}', '{user}', '#{whole}']],
  [/name|slug|role|inherits|tier|fleet/i, words`tea rice editor TEA {id} n#{whole}`],
];

/** Makes JSON that mostly fits a zod schema, with a wrong type or an awkward value here and there. */
export function shaped(schema: z.ZodType): (random: Random) => string {
  const shape = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  return (random) => written(shape, '', random);
}

function written(given: Shape | boolean | undefined, name: string, random: Random): string {
  if (typeof given !== 'object' || (name !== '' && random.oneIn(25))) return expand(VALUES, '#{json}', random);
  const { anyOf = given.oneOf, enum: choices = given.const === undefined ? undefined : [given.const] } = given;
  if (anyOf) return written(random.pick(anyOf), name, random);
  if (choices) return JSON.stringify(random.pick(choices));
  switch (given.type) {
    case 'object':
      return `{${members(given, random).join()}}`;
    case 'array':
      return `[${random.some(0, 3, () => written(given.items as Shape, name, random)).join()}]`;
    case 'string':
      return JSON.stringify(text(given, name, random));
    case 'integer':
    case 'number':
      return random.oneIn(4)
        ? String(random.pick([given.minimum ?? 0, given.maximum ?? 1]))
        : expand(VALUES, '#{whole}', random);
    case 'boolean':
      return expand(VALUES, '#{truth}', random);
    default:
      return expand(VALUES, given.type === 'null' ? 'null' : '#{json}', random);
  }
}

function members({ properties = {}, required = [], additionalProperties }: Shape, random: Random): string[] {
  const named = Object.entries(properties).filter(([name]) => required.includes(name) || random.oneIn(3));
  const free =
    typeof additionalProperties === 'object' ? random.some(0, 2, () => expand(VALUES, '#{word}', random)) : [];
  return [...named, ...free.map((name) => [name, additionalProperties] as const)].map(
    ([name, shape]) => `${JSON.stringify(name)}:${written(shape, name || ' ', random)}`,
  );
}

function text({ format, maxLength }: Shape, name: string, random: Random): string {
  if (random.oneIn(8)) return expand(VALUES, '#{awkward}', random);
  if (maxLength !== undefined && maxLength < 20_000 && random.oneIn(12))
    return random.pick(['a', 'é']).repeat(maxLength);
  const [, fitting = ['#{word}', '#{whole}']] =
    BY_NAME.find(([pattern]) => pattern.test(format === 'date-time' ? 'At' : name)) ?? [];
  return expand(VALUES, random.pick(fitting), random);
}
