import { enforce } from '#problem';
import { enumNamed, type Default, type FieldType, type Member, type Places, type Rule, type Schema } from '#schema';
import { needsValue } from '../json-schema/member.ts';
import { OUTLINE_SIZE } from './limits.ts';
import type { OutlineDefault, OutlineMember, OutlineRule } from './shapes.ts';

export interface Outlining {
  readonly schema: Schema;
  readonly places: Places;
  size: number;
}

export function counted<Part extends object>(outlining: Outlining, part: Part): Part {
  outlining.size += JSON.stringify(part).length;
  enforce(OUTLINE_SIZE, outlining.size);
  return part;
}

export function outlineMembers(outlining: Outlining, members: ReadonlyMap<string, Member>): OutlineMember[] {
  return [...members.values()].map((member) => counted(outlining, outlineMember(outlining.schema, member)));
}

export function outlineMember(schema: Schema, member: Member): OutlineMember {
  const { name, doc = null, type, list, optional } = member;
  const native = type.kind === 'scalar' ? type.native : undefined;
  return {
    name,
    doc,
    ...outlineType(type),
    native: native ? { name: native.name, args: [...native.args] } : null,
    values: type.kind === 'enum' ? enumNamed(schema, type.name).values.map((value) => value.name) : null,
    list,
    optional,
    required: needsValue(member),
    default: member.default ? outlineDefault(member.default) : null,
    validators: [...member.validators],
    transforms: [...member.transforms],
  };
}

export function outlineType(type: FieldType): Pick<OutlineMember, 'kind' | 'type'> {
  if (type.kind === 'scalar') return { kind: type.scalar, type: type.scalar };
  return { kind: type.kind === 'enum' ? 'Enum' : 'Shape', type: type.name };
}

export function outlineRule({
  effect,
  actions,
  text,
  line,
}: Omit<Rule, 'actions'> & { readonly actions: readonly string[] }): OutlineRule {
  return { effect, actions: [...actions], text, line };
}

function outlineDefault(given: Default): OutlineDefault {
  if (given.kind === 'autoincrement') return { kind: given.kind };
  if (given.kind === 'id') return { kind: given.kind, format: given.format };
  if (given.kind !== 'literal') return given;
  return { kind: given.kind, value: typeof given.value === 'object' ? [...given.value] : given.value };
}
