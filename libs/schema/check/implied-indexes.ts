import type { Expression, Path } from '../expression.ts';
import { childrenOf } from '../expressions/walk.ts';
import { scalarOf } from '../field-types.ts';
import type { Index, Rule } from '../schema.ts';
import type { ModelDraft } from './draft.ts';
import { canIndex } from './index-methods.ts';

type Models = ReadonlyMap<string, ModelDraft>;

interface Rows {
  readonly root: ModelDraft;
  readonly local: ModelDraft;
}

/**
 * Indexes what rules narrow rows by: fields that are matched against the caller or against another row, and the foreign
 * keys that lead to them. Flags and enums are passed over, since they keep too many rows for an index to help.
 */
export function addPolicyIndexes(model: ModelDraft, rules: readonly Rule[], models: Models): void {
  for (const { expression, effect, actions } of rules) {
    // Other rules only ever test a row that is already in hand; what they look up from it still counts.
    const selects = effect === 'allow' && actions.some((action) => action !== 'create' && action !== 'post-update');
    visit(expression, { root: model, local: model }, selects, models);
  }
}

/** Without one, each include of the other side, and each delete there, reads the whole table. */
export function addRelationIndexes(model: ModelDraft): void {
  for (const field of model.fields.values()) {
    if (field.kind === 'relation' && field.link.kind === 'owner') addIndex(model, field.link.fields, 'relation');
  }
}

/** Each read of a file looks for the records that hold it. */
export function addFileIndexes(model: ModelDraft): void {
  for (const field of model.fields.values()) {
    if (field.kind === 'scalar' && field.file) addIndex(model, [field.name], 'file', field.list ? 'gin' : 'btree');
  }
}

function visit(expression: Expression, rows: Rows, selects: boolean, models: Models): void {
  if (expression.kind === 'quantifier' || expression.kind === 'exists') {
    const local =
      expression.kind === 'exists' ? models.get(expression.model) : enter(expression, rows, selects, models);
    if (local) visit(expression.condition, { ...rows, local }, true, models);
    return;
  }
  for (const matched of selects ? matchedBy(expression) : []) {
    if (matched.kind !== 'field' || matched.path.row !== 'local') continue;
    const owner = follow(matched.path, rows, true, models);
    if (owner) addIndex(owner, [matched.field]);
  }
  for (const child of childrenOf(expression)) visit(child, rows, selects && expression.kind !== 'not', models);
}

function matchedBy(expression: Expression): Expression[] {
  if (expression.kind === 'hasGrant') return [expression.scope];
  if (expression.kind === 'in') return expression.list.kind === 'claim' ? [expression.item] : [];
  if (expression.kind !== 'compare' || expression.operator !== '==') return [];
  const { left, right } = expression;
  const isGiven = (side: Expression): boolean =>
    side.kind === 'claim' || (side.kind === 'field' && side.path.row !== 'local');
  return isGiven(right) ? [left] : isGiven(left) ? [right] : [];
}

function enter(
  { path, relation }: Expression & { kind: 'quantifier' },
  rows: Rows,
  selects: boolean,
  models: Models,
): ModelDraft | undefined {
  return follow({ ...path, relations: [...path.relations, relation] }, rows, selects && path.row === 'local', models);
}

/** The model at the end of the path. Foreign keys on the way are indexed, its own only when `backwards` walks matter. */
function follow(path: Path, rows: Rows, backwards: boolean, models: Models): ModelDraft | undefined {
  let model = path.row === 'local' ? rows.local : rows.root;
  for (const name of path.relations) {
    const relation = model.fields.get(name);
    const target = relation?.kind === 'relation' ? models.get(relation.target) : undefined;
    if (relation?.kind !== 'relation' || !target) return undefined;
    if (relation.link.kind === 'owner' && backwards) addIndex(model, relation.link.fields);
    if (relation.link.kind === 'inverse') addIndex(target, relation.link.targetFields);
    model = target;
  }
  return model;
}

function addIndex(
  model: ModelDraft,
  names: readonly string[],
  origin: Index['origin'] = 'policy',
  method: Index['method'] = 'btree',
): void {
  const selective = names.some((name) => {
    const field = model.fields.get(name);
    if (field?.kind !== 'scalar' || !canIndex(method, field)) return false;
    return field.type.kind === 'scalar' && scalarOf(field.type) !== 'Boolean';
  });
  const covered = model.indexes.some(({ method: other, parts, where }) => {
    const leading = parts.slice(0, names.length).map(({ field }) => field);
    return other === method && !where && names.every((name) => leading.includes(name));
  });
  if (!selective || covered) return;
  const parts = names.map((field) => ({ field, descending: false }));
  model.indexes.push({
    kind: 'plain',
    method,
    parts,
    origin,
    span: model.declaration.block.name.span,
  });
}
