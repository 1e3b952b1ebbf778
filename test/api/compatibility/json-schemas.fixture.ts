/** `input`: what callers send may not be held to more. `output`: what they get may not promise less. */
export type Direction = 'input' | 'output';

type Schema = Record<string, unknown>;

const UPPER_BOUNDS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems', 'maxProperties'];
const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems', 'minProperties'];
/** There is no telling whether a change to one of these narrows it, so any counts. */
const OPAQUE = ['pattern', 'format', 'multipleOf', 'uniqueItems', 'allOf', 'not', 'prefixItems', '$ref'];

/** How `after` would break a caller who was written for `before`. */
export function schemaBreaks(before: Schema, after: Schema, direction: Direction, at: string): string[] {
  const [olds, news] = [variantsOf(before), variantsOf(after)];
  const [sent, taken] = direction === 'input' ? [olds, news] : [news, olds];
  return sent.flatMap((variant) => {
    const fitting = taken.filter((other) => coversType(other.type, variant.type));
    if (fitting.length === 0) {
      const type = variant.type ?? 'anything';
      return direction === 'input' ? `${at} no longer takes ${type}` : `${at} can now be ${type}`;
    }
    const isUnion = olds.filter(isObject).length > 1 || news.filter(isObject).length > 1;
    const matching = isUnion ? fitting.filter((other) => sharesTags(other, variant)) : fitting;
    // A new kind of answer is like a new value of an enum.
    if (matching.length === 0) return direction === 'input' ? `${at} no longer takes one of its forms` : [];
    const attempts = matching.map((other) =>
      direction === 'input'
        ? variantBreaks(variant, other, direction, at)
        : variantBreaks(other, variant, direction, at),
    );
    return attempts.toSorted((a, b) => a.length - b.length)[0]!;
  });
}

/** The alternatives of a schema, each with one type at most. */
function variantsOf({ anyOf, oneOf, const: only, ...rest }: Schema): Schema[] {
  const union = anyOf ?? oneOf;
  if (union) return union.flatMap((member) => variantsOf({ ...rest, ...member }));
  const schema = only === undefined ? rest : { ...rest, enum: [only] };
  return [schema.type].flat().map((type) => ({ ...schema, type }));
}

function isObject({ type }: Schema): boolean {
  return type === 'object';
}

function coversType(wide: string | undefined, narrow: string | undefined): boolean {
  return wide === undefined || wide === narrow || (wide === 'number' && narrow === 'integer');
}

/** Whether two members of a union can be the same one: no property tells them apart. */
function sharesTags(a: Schema, b: Schema): boolean {
  return Object.entries<Schema>(a.properties ?? {}).every(([name, property]) => {
    const [ours, theirs] = [property, b.properties?.[name] ?? {}].map((each) => variantsOf(each)[0]!.enum);
    return !ours || !theirs || ours.some((value) => theirs.includes(value));
  });
}

function variantBreaks(before: Schema, after: Schema, direction: Direction, at: string): string[] {
  const inner = (key: string, place: string): string[] => {
    const [was, is] = [before[key], after[key]].map((each) => (typeof each === 'object' ? each : {}));
    const isOpen = Object.keys(direction === 'input' ? is : was).length === 0;
    return isOpen || before[key] === false || after[key] === false ? [] : schemaBreaks(was, is, direction, place);
  };
  return [
    ...(direction === 'input' ? narrowings(before, after, at) : loosenings(before, after, at)),
    ...propertyBreaks(before, after, direction, at),
    ...inner('items', `${at}[]`),
    ...inner('additionalProperties', `${at}.*`),
    ...inner('propertyNames', `${at} (keys)`),
  ];
}

function narrowings(before: Schema, after: Schema, at: string): string[] {
  const differs = (key: string): boolean => JSON.stringify(before[key]) !== JSON.stringify(after[key]);
  const tightened = [
    ...UPPER_BOUNDS.filter((key) => (after[key] ?? Infinity) < (before[key] ?? Infinity)),
    ...LOWER_BOUNDS.filter((key) => (after[key] ?? -Infinity) > (before[key] ?? -Infinity)),
    ...OPAQUE.filter((key) => key in after && differs(key)),
    ...(after.enum && !before.enum ? ['enum'] : []),
    ...(after.additionalProperties === false && before.additionalProperties ? ['additionalProperties'] : []),
  ];
  const lost = after.enum ? (before.enum ?? []).filter((value) => !after.enum.includes(value)) : [];
  return [
    ...tightened.map((key) => `${at} has a stricter ${key}`),
    ...lost.map((value) => `${at} no longer takes ${JSON.stringify(value)}`),
    ...('default' in before && differs('default') ? [`${at} has another default`] : []),
  ];
}

/** An enum in an answer may gain values, as a status or a kind does. */
function loosenings(before: Schema, after: Schema, at: string): string[] {
  const lost = after.enum ? (before.enum ?? []).filter((value) => !after.enum.includes(value)) : [];
  return [
    ...lost.map((value) => `${at} is never ${JSON.stringify(value)} any more`),
    ...(before.format && before.format !== after.format ? [`${at} is no longer a ${before.format}`] : []),
  ];
}

function propertyBreaks(before: Schema, after: Schema, direction: Direction, at: string): string[] {
  const [was, is] = [before, after].map(({ required = [] }) => required as string[]);
  const kept = Object.entries<Schema>(before.properties ?? {}).flatMap(([name, property]) => {
    const now = after.properties?.[name];
    if (!now) return `${at}.${name} is removed`;
    const isLoosened = direction === 'output' && was!.includes(name) && !is!.includes(name);
    return [
      ...(isLoosened ? [`${at}.${name} can now be missing`] : []),
      ...schemaBreaks(property, now, direction, `${at}.${name}`),
    ];
  });
  const demanded = direction === 'input' ? is!.filter((name) => !was!.includes(name)) : [];
  return [...kept, ...demanded.map((name) => `${at}.${name} is now required`)];
}
