import type { OutlineMember } from '#codegen';
import { parseJson } from '../../api/json.ts';

export function takesJson({ kind, list }: OutlineMember): boolean {
  return list || kind === 'Json' || kind === 'Shape';
}

/** What is left empty is left out. Text that is no number goes as it is, for the API to refuse in its own words. */
export function readArgument(parameter: OutlineMember, text: string): unknown {
  if (text === '') return undefined;
  if (takesJson(parameter)) return parseJson(text);
  if (parameter.kind === 'Boolean') return text === 'true';
  const isNumber =
    ['Int', 'Float'].includes(parameter.kind) && /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i.test(text.trim());
  return isNumber ? parseJson(text) : text;
}

/** A value of the right form, to show how one is written. */
export function exampleOf(member: OutlineMember, shapes: ReadonlyMap<string, readonly OutlineMember[]>): unknown {
  const inner = new Map([...shapes].filter(([name]) => name !== member.type));
  const members = (shapes.get(member.type) ?? []).map((each) => [each.name, exampleOf(each, inner)]);
  const examples: Partial<Record<OutlineMember['kind'], unknown>> = {
    Int: 1,
    Float: 1.5,
    BigInt: '1',
    Decimal: '9.99',
    Boolean: true,
    DateTime: '2030-01-31T09:00:00Z',
    Json: {},
    Enum: member.values?.[0],
    Shape: Object.fromEntries(members),
  };
  const example = examples[member.kind] ?? '';
  return member.list ? [example] : example;
}
