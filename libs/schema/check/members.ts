import { scalarOf } from '../field-types.ts';
import type { FieldType, Member, Shape } from '../schema.ts';
import type { FieldNode } from '../syntax/tree.ts';
import { readAttributes, type Attributes } from './attributes.ts';
import { isScalar, SQL_TYPES } from './column-types.ts';
import { findCycles } from './cycles.ts';
import { declarationsOf, type Declaration, type Source } from './declarations.ts';
import { readLiteralDefault, type ValueScope } from './defaults.ts';
import { CLAIM, SHAPE_MEMBER } from './signatures.ts';
import { checkValidDefault } from './valid-defaults.ts';
import { readTransforms, readValidators } from './validators.ts';

/** The type of a field that holds a value. Relations are told apart before this. */
export function resolveType(
  { name, type }: FieldNode,
  { report, types }: Source,
  isColumn = false,
): FieldType | undefined {
  if (!type) return report.error(name.span, 'invalid_field', `"${name.text}" needs a type, on the same line.`);
  const { text, span } = type.name;
  if (type.list && type.optional) report.error(type.span, 'invalid_field', 'A list can be empty, but not optional.');
  if (isScalar(text)) return { kind: 'scalar', scalar: text };
  const keyword = types.get(text)?.block.keyword.text;
  if (keyword === 'enum') return { kind: 'enum', name: text };
  if (keyword === 'type') return { kind: 'shape', name: text };
  if (keyword) return report.error(span, 'invalid_field', `Only a model can have a relation to ${text}.`);
  if (text === 'File') {
    if (isColumn) return { kind: 'scalar', scalar: text };
    return report.error(span, 'invalid_field', "Only a model's field can be a File. Pass a file's id as a String.");
  }
  const advice = report.suggest(text, [...Object.keys(SQL_TYPES), ...types.keys()]);
  return report.error(span, 'unknown_type', `There is no type ${text}.${advice}`);
}

/** What fields, claims and the members of a `type` block have in common. */
export function readMember(node: FieldNode, type: FieldType, attributes: Attributes, source: Source): Member {
  const { list = false, optional = false } = node.type ?? {};
  return {
    name: node.name.text,
    doc: source.docs.get(node),
    type,
    list,
    optional,
    transforms: readTransforms(attributes, { type, list }, source.report),
    validators: readValidators(attributes, { type, list }, source),
  };
}

export function checkShapes(scope: ValueScope): Map<string, Shape> {
  const declarations = declarationsOf(scope, 'type');
  const shapes = new Map(declarations.map((declared) => [declared.block.name.text, checkShape(declared, scope)]));
  const required = (name: string): string[] =>
    [...(shapes.get(name)?.members.values() ?? [])].flatMap(({ type, list, optional }) => {
      return type.kind === 'shape' && !list && !optional ? type.name : [];
    });
  const endless = findCycles(shapes.keys(), required);
  for (const { name } of declarations.map(({ block }) => block).filter((block) => endless.has(block.name.text))) {
    scope.report.error(name.span, 'cycle', `${name.text} must contain itself. Make a member optional or a list.`);
  }
  return shapes;
}

function checkShape({ block, fields, attributes }: Declaration, scope: ValueScope): Shape {
  readAttributes(attributes, {}, 'a type', scope.report);
  const members = new Map<string, Member>();
  for (const node of fields.values()) {
    const member = checkShapeMember(node, "a type's member", scope);
    if (member) members.set(member.name, member);
  }
  return { name: block.name.text, doc: scope.docs.get(block), members };
}

/** A member of a `type` block, or an argument, which takes the same attributes. */
export function checkShapeMember(node: FieldNode, place: string, scope: ValueScope): Member | undefined {
  const given = readAttributes(node.attributes, SHAPE_MEMBER, place, scope.report);
  const type = resolveType(node, scope);
  if (!type) return undefined;
  const member = readMember(node, type, given, scope);
  const value = given.get('@default')?.args.value;
  const literal = value && readLiteralDefault(value, member, scope);
  if (value) checkValidDefault(literal, member, value.span, scope);
  return { ...member, default: literal };
}

export function checkClaims(source: Source): Map<string, Member> {
  const { report, auth } = source;
  const claims = new Map<string, Member>();
  readAttributes(auth?.attributes ?? [], {}, 'the auth block', report);
  for (const [name, node] of auth?.fields ?? []) {
    const given = readAttributes(node.attributes, CLAIM, 'a claim', report);
    const type = resolveType(node, source);
    if (!type) continue;
    if (name === 'id' || name === 'email') {
      report.error(node.name.span, 'duplicate', `auth().${name} is built in, as a String. Remove it or rename it.`);
    } else if (type.kind === 'shape' || scalarOf(type) === 'Json' || scalarOf(type) === 'Bytes') {
      report.error(
        node.span,
        'invalid_field',
        'A claim is text, a number, a Boolean, a time, an enum or a list of them.',
      );
    } else claims.set(name, readMember(node, type, given, source));
  }
  return claims;
}
