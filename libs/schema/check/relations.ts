import { identifiesRows } from '../lookup.ts';
import type { Report } from '../report.ts';
import type { ForeignKey, JoinSide, JoinTable, Link } from '../schema.ts';
import { generatedName } from './database-names.ts';
import type { Source } from './declarations.ts';
import type { ModelDraft, ModelScope } from './draft.ts';
import { checkForeignKey } from './foreign-keys.ts';
import { pairEnds, type End } from './relation-ends.ts';

/** Adds the relation fields to their models, and returns the tables that many-to-many relations need. */
export function checkRelations(models: ReadonlyMap<string, ModelDraft>, scope: ModelScope): JoinTable[] {
  const joinTables: JoinTable[] = [];
  for (const [first, second] of pairEnds(models, scope)) {
    if (second && first.list && second.list) joinTables.push(...checkManyToMany(first, second, scope));
    else if (second && !holdsKey(first)) checkOwned(second, first, scope);
    else checkOwned(first, second, scope);
    for (const { model, name } of second ? [first, second] : [first]) {
      if (!model.fields.has(name) && !model.omitted.has(name)) model.damaged.add(name);
    }
  }
  return joinTables;
}

function holdsKey({ args }: End): boolean {
  return args.fields !== undefined || args.references !== undefined;
}

function checkOwned(owner: End, inverse: End | undefined, source: Source): void {
  const { report } = source;
  if (!holdsKey(owner)) return reportKeyless(inverse && owner.list ? inverse : owner, report);
  if (inverse && holdsKey(inverse)) {
    return report.error(inverse.node.span, 'invalid_relation', 'Only one end of a relation has fields and references.');
  }
  const key = owner.ignored ? 'omitted' : checkForeignKey(owner, report);
  if (key === 'omitted') {
    for (const end of [owner, inverse]) end?.model.omitted.add(end.name);
  } else if (key) {
    addField(owner, inverse, key, source);
    if (!inverse) return;
    checkInverse(inverse, owner, key, report);
    addField(inverse, owner, { kind: 'inverse', fields: key.targetFields, targetFields: key.fields }, source);
  }
}

function reportKeyless({ model, target, node, name, list, ignored }: End, report: Report): void {
  if (ignored || target.damaged.size > 0) return;
  const message = list
    ? `${target.name} has no field that points back to ${model.name}.${name}. Add one, with the same relation name if any.`
    : `One end of this relation must hold the key, as in @relation(fields: [${name}Id], references: [${target.key.join(', ')}]).`;
  report.error(node.name.span, 'invalid_relation', message);
}

function checkInverse(inverse: End, owner: End, key: ForeignKey, report: Report): void {
  const misplaced = inverse.args.onDelete ?? inverse.args.onUpdate;
  if (misplaced) {
    report.error(
      misplaced.span,
      'invalid_relation',
      `Actions belong on ${owner.model.name}.${owner.name}, with the key.`,
    );
  }
  if (inverse.list) return;
  if (!inverse.optional) {
    const message = `Nothing makes a ${owner.model.name} exist for each ${inverse.model.name}: write ${owner.model.name}? or ${owner.model.name}[].`;
    report.error(inverse.node.name.span, 'invalid_relation', message);
  }
  const unique = owner.model.indexes.filter(identifiesRows).find(({ parts }) => {
    return parts.every(({ field }) => key.fields.includes(field));
  });
  if (unique) return;
  const message = `A one-to-one relation needs a unique on ${key.fields.join(', ')}. Add one, or make ${inverse.model.name}.${inverse.name} a list.`;
  report.error(owner.node.name.span, 'invalid_relation', message);
}

function checkManyToMany(first: End, second: End, scope: ModelScope): JoinTable[] {
  const { report, tables } = scope;
  const ordered = first.model === second.model ? first.name < second.name : first.model.name < second.model.name;
  const [a, b] = ordered ? [first, second] : [second, first];
  for (const { model, node, args } of [a, b]) {
    const surplus = args.fields ?? args.onDelete ?? args.onUpdate;
    if (surplus) report.error(surplus.span, 'invalid_relation', 'A many-to-many relation takes only a name.');
    if (model.key.length > 1) {
      const message = `A many-to-many relation needs an id of one field on ${model.name}. Declare a model for the pairs instead.`;
      report.error(node.name.span, 'invalid_relation', message);
    }
  }
  if (a.ignored && b.ignored) return [];
  const { span } = a.node.name;
  const owner = `the relation ${a.model.name}.${a.name}`;
  const table = tables.claim({ text: `_${a.label ?? `${a.model.name}To${b.model.name}`}`, span }, owner);
  addField(a, b, { kind: 'join', table, column: 'A', targetColumn: 'B' }, scope);
  addField(b, a, { kind: 'join', table, column: 'B', targetColumn: 'A' }, scope);
  const side = ({ model, name }: End, column: string): JoinSide => {
    return { model: model.name, relation: name, constraint: generatedName(table, [column], 'fkey') };
  };
  const primaryKey = tables.claim({ text: generatedName(table, [], 'pkey'), span }, owner);
  const index = tables.claim({ text: generatedName(table, ['B'], 'idx'), span }, owner);
  return [{ table, a: side(a, 'A'), b: side(b, 'B'), primaryKey, index }];
}

function addField(end: End, other: End | undefined, link: Link, { docs }: Source): void {
  const { name, list, optional, node, target } = end;
  // A join table names both of its fields, so one end of it cannot be ignored alone.
  const hidden = (side: End): boolean => side.ignored && link.kind !== 'join';
  if (hidden(end)) return;
  const opposite = other && !hidden(other) ? other.name : undefined;
  end.model.fields.set(name, {
    kind: 'relation',
    name,
    doc: docs.get(node),
    target: target.name,
    opposite,
    list,
    optional,
    link,
  });
}
