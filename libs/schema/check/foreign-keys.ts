import { typeName } from '../field-types.ts';
import { INDEX_FIELDS } from '../limits.ts';
import { identifiesRows } from '../lookup.ts';
import type { Report } from '../report.ts';
import type { ForeignKey, ReferentialAction, ScalarField } from '../schema.ts';
import type { Term } from '../syntax/tree.ts';
import { readChoice, readName, readNames } from './arguments.ts';
import { baseType } from './column-types.ts';
import { generatedName } from './database-names.ts';
import { findScalars, type IndexDraft, type ModelDraft } from './draft.ts';
import type { End } from './relation-ends.ts';

const ACTIONS: readonly ReferentialAction[] = ['Cascade', 'Restrict', 'NoAction', 'SetNull', 'SetDefault'];

/** Types that PostgreSQL can match with each other in a foreign key. */
const FAMILIES = [
  ['smallint', 'integer', 'bigint'],
  ['text', 'character varying', 'character'],
  ['real', 'double precision'],
];

/** The foreign key that `end` declares. `omitted` means that it rests on a field that is left out. */
export function checkForeignKey(end: End, report: Report): ForeignKey | 'omitted' | undefined {
  const { model, target, node, args } = end;
  const names = readNames(args.fields, report);
  const targetNames = readNames(args.references, report);
  if (end.list) {
    return report.error(
      node.span,
      'invalid_relation',
      'A list holds no key. Move fields and references to the other end.',
    );
  }
  if (!args.fields || !args.references) {
    return report.error(node.span, 'invalid_relation', '@relation needs both fields and references.');
  }
  if (!names || !targetNames) return undefined;
  if (names.length !== targetNames.length || names.length === 0) {
    return report.error(node.span, 'invalid_relation', 'fields and references must list as many fields, at least one.');
  }
  if (names.length > INDEX_FIELDS.max) return report.exceeded(args.fields.span, INDEX_FIELDS);
  if (names.some(({ text }) => model.omitted.has(text)) || targetNames.some(({ text }) => target.omitted.has(text))) {
    report.warn(
      node.name.span,
      'left_out',
      `The relation "${end.name}" rests on a field that is left out, and is too.`,
    );
    return 'omitted';
  }
  const fields = findScalars(model, names, report);
  const targets = findScalars(target, targetNames, report);
  if (!fields || !targets) return undefined;

  checkTypes(end, fields, targets, report);
  const targetFields = targets.map(({ name }) => name);
  const unique = uniqueOver(target, targetFields);
  if (unique) unique.referenced = true;
  else if (target.damaged.size === 0) {
    const message = `A relation references an id or a unique, and ${target.name} has none on ${targetFields.join(', ')}.`;
    report.error(args.references.span, 'invalid_relation', message);
  }
  const nullable = fields.every(({ optional }) => optional);
  return {
    kind: 'owner',
    fields: fields.map(({ name }) => name),
    targetFields,
    constraint: nameConstraint(end, fields, targets, report),
    onDelete: readAction(args.onDelete, nullable, report) ?? (nullable ? 'SetNull' : 'Restrict'),
    onUpdate: readAction(args.onUpdate, nullable, report) ?? 'Cascade',
  };
}

function uniqueOver({ indexes }: ModelDraft, fields: readonly string[]): IndexDraft | undefined {
  const matches = indexes.filter(identifiesRows).filter(({ parts }) => {
    return parts.length === fields.length && parts.every(({ field }) => fields.includes(field));
  });
  return matches.find(({ kind }) => kind === 'primary') ?? matches[0];
}

function checkTypes(end: End, fields: readonly ScalarField[], targets: readonly ScalarField[], report: Report): void {
  for (const [position, field] of fields.entries()) {
    const target = targets[position];
    if (field.file) {
      const message = `"${field.name}" is a File, which a relation cannot rest on.`;
      report.error(end.args.fields?.span ?? end.node.span, 'invalid_relation', message);
    } else if (target && !matches(field, target)) {
      const message =
        `"${field.name}" is ${describe(field)}, but it references ${end.target.name}.${target.name}, ` +
        `which is ${describe(target)}. Give them the same type.`;
      report.error(end.args.fields?.span ?? end.node.span, 'type_mismatch', message);
    }
    if (field.optional && !end.optional) {
      const message = `"${field.name}" is optional, so the relation is too: write ${end.target.name}?.`;
      report.error(end.node.name.span, 'invalid_relation', message);
    }
  }
}

function matches(field: ScalarField, target: ScalarField): boolean {
  if (typeName(field.type) !== typeName(target.type) || field.list || target.list) return false;
  const [own, other] = [baseType(field.sqlType), baseType(target.sqlType)];
  return own === other || FAMILIES.some((family) => family.includes(own) && family.includes(other));
}

function describe({ type, sqlType }: ScalarField): string {
  return `${typeName(type)} (${sqlType})`;
}

function nameConstraint(
  end: End,
  fields: readonly ScalarField[],
  targets: readonly ScalarField[],
  report: Report,
): string {
  const { model, target, node, label } = end;
  const definition = JSON.stringify([target.table, targets.map(({ column }) => column), label]);
  const text = generatedName(
    model.table,
    fields.map(({ column }) => column),
    'fkey',
    definition,
  );
  const name = readName(end.args.map, report) ?? { text, span: node.name.span };
  return model.constraints.claim(name, `the relation ${model.name}.${end.name}`);
}

function readAction(term: Term | undefined, nullable: boolean, report: Report): ReferentialAction | undefined {
  const action = readChoice(term, ACTIONS, report);
  if (!term || action !== 'SetNull' || nullable) return action;
  report.warn(term.span, 'substituted', 'A required field cannot be set to null, so this acts as Restrict.');
  return 'Restrict';
}
