import { nativeOf, scalarOf } from '../field-types.ts';
import { plainField } from '../plain.ts';
import type { FieldType, Member, ScalarField } from '../schema.ts';
import type { AttributeNode, FieldNode } from '../syntax/tree.ts';
import { readName } from './arguments.ts';
import { readAttributes, type Attributes } from './attributes.ts';
import { isScalar, readNative, sqlTypeOf } from './column-types.ts';
import { columnName, generatedName, Namespace } from './database-names.ts';
import type { Source } from './declarations.ts';
import { readDefault } from './defaults.ts';
import { findScalar, type ModelDraft, type ModelScope } from './draft.ts';
import { readFileRules } from './files.ts';
import { readMember, resolveType } from './members.ts';
import { checkShapeDefault } from './shape-defaults.ts';
import { SCALAR_FIELD } from './signatures.ts';
import { checkValidDefault } from './valid-defaults.ts';

export const DELETED_AT = 'deletedAt';

export function isRelation({ type }: FieldNode, { types }: Source): boolean {
  const keyword = type && !isScalar(type.name.text) ? types.get(type.name.text)?.block.keyword.text : undefined;
  return keyword === 'model' || keyword === 'view';
}

export function checkScalarFields(model: ModelDraft, scope: ModelScope): void {
  const { report } = scope;
  const { fields } = model.declaration;
  const columns = new Namespace(report);
  for (const [name, node] of fields) {
    if (node.attributes.some((attribute) => attribute.name.text === '@ignore')) model.omitted.add(name);
    else if (node.type?.name.text === 'Unsupported') {
      model.omitted.add(name);
      report.warn(
        node.type.span,
        'left_out',
        `"${name}" has an unsupported type, so it has no column and is not served.`,
      );
    } else if (!isRelation(node, scope)) {
      const field = checkScalarField(node, model, columns, scope);
      if (field) model.fields.set(name, field);
      else model.damaged.add(name);
    }
  }
  addDeletionMark(model, columns, scope);
  for (const [name, attributes] of model.fieldAttributes) checkSlugSource(name, attributes, model, scope);
}

function checkScalarField(
  node: FieldNode,
  model: ModelDraft,
  columns: Namespace,
  scope: ModelScope,
): ScalarField | undefined {
  const { report } = scope;
  const natives = node.attributes.filter(({ name }) => scope.nativePrefixes.some((at) => name.text.startsWith(at)));
  const declared = resolveType(node, scope, true);
  // A misspelt model would otherwise also draw a complaint about its @relation.
  const others = node.attributes.filter((at) => !natives.includes(at) && (declared || at.name.text !== '@relation'));
  const attributes = readAttributes(others, SCALAR_FIELD, 'a field', report);
  if (!declared) return undefined;
  model.fieldAttributes.set(node.name.text, attributes);

  const member = readMember(node, withNative(declared, natives, scope), attributes, scope);
  const owner = `${model.name}.${member.name}`;
  const mapped = readName(attributes.get('@map')?.args.name, report) ?? node.name;
  const column = columns.claim({ ...mapped, text: columnName(mapped.text) }, owner);
  const sequence = (): string =>
    scope.tables.claim(
      { text: generatedName(model.table, [column], 'seq'), span: node.span },
      `the sequence of ${owner}`,
    );
  const file = readFileRules(node, attributes, scope);
  const value = file ? undefined : attributes.get('@default')?.args.value;
  const given = value && readDefault(value, member, scope, sequence);
  if (value && given) checkShapeDefault(given, member, value.span, scope);
  if (value) checkValidDefault(given, member, value.span, scope);
  checkManaged(member, attributes, scope);
  const counted = given?.kind === 'autoincrement';
  if (counted && member.optional) {
    report.warn(
      node.span,
      'substituted',
      `autoincrement() always gives "${member.name}" a value, so it is not optional.`,
    );
  }
  // Spelt out, because V8 is several times slower to extend a spread object, and this runs for every field.
  const { name, doc, type, list, transforms, validators } = member;
  return {
    kind: 'scalar',
    name,
    doc,
    type,
    list,
    optional: member.optional && !counted,
    transforms,
    validators,
    default: given ?? (attributes.has('@version') ? { kind: 'literal', value: '1' } : undefined),
    column,
    sqlType: sqlTypeOf(member.type, member.list),
    updatedAt: attributes.has('@updatedAt'),
    readOnly: attributes.has('@readonly'),
    writeOnly: attributes.has('@writeonly'),
    serverOnly: attributes.has('@server_only'),
    pii: attributes.has('@pii'),
    sensitive: attributes.has('@sensitive'),
    rules: [],
    renamedFrom: readName(attributes.get('@renamed_from')?.args.name, report)?.text,
    file,
  };
}

function withNative(type: FieldType, [node, second]: readonly AttributeNode[], { report }: Source): FieldType {
  if (second) report.error(second.name.span, 'duplicate', 'A field has one database type.');
  const native = node && readNative(node, type, report);
  return native && type.kind === 'scalar' ? { ...type, native } : type;
}

function checkManaged({ type, list, optional }: Member, attributes: Attributes, { report }: Source): void {
  const scalar = list ? undefined : scalarOf(type);
  const updatedAt = attributes.get('@updatedAt');
  if (updatedAt && scalar !== 'DateTime') {
    report.error(updatedAt.span, 'type_mismatch', '@updatedAt applies to a DateTime.');
  }
  const version = attributes.get('@version');
  if (version && (optional || (scalar !== 'Int' && scalar !== 'BigInt') || nativeOf(type)?.name === 'Oid')) {
    report.error(version.span, 'type_mismatch', '@version applies to a required Int or BigInt.');
  }
  const writeOnly = attributes.get('@writeonly');
  if (writeOnly && attributes.has('@readonly')) {
    report.error(writeOnly.span, 'invalid_attribute', 'A field cannot be both @readonly and @writeonly.');
  }
}

function checkSlugSource(name: string, attributes: Attributes, model: ModelDraft, { report }: Source): void {
  const from = readName(attributes.get('@slug')?.args.from, report);
  const field = from && findScalar(model, from, report);
  if (from && field && (field.list || scalarOf(field.type) !== 'String' || field.name === name)) {
    report.error(from.span, 'type_mismatch', 'A slug is made from another String field.');
  }
}

/** The mark is read-only even when it is declared: whoever may update a row must not thereby delete it. */
function addDeletionMark(model: ModelDraft, columns: Namespace, { report }: Source): void {
  const attribute = model.attributes.get('@@soft_delete');
  if (!attribute || model.damaged.has(DELETED_AT)) return;
  const node = model.declaration.fields.get(DELETED_AT);
  const field = model.fields.get(DELETED_AT);
  if (!node) {
    const type: FieldType = { kind: 'scalar', scalar: 'DateTime' };
    const column = columns.claim({ text: DELETED_AT, span: attribute.span }, '@@soft_delete');
    model.fields.set(DELETED_AT, { ...plainField({ name: DELETED_AT, type, optional: true }, column), readOnly: true });
  } else if (
    field?.kind === 'scalar' &&
    field.optional &&
    scalarOf(field.type) === 'DateTime' &&
    !field.default &&
    !field.updatedAt
  ) {
    model.fields.set(DELETED_AT, { ...field, readOnly: true });
  } else {
    report.error(node.span, 'invalid_field', `With @@soft_delete, "${DELETED_AT}" is a DateTime? with no default.`);
  }
}
