import type { Field, Model } from '../schema.ts';
import type { Vocabulary } from '../expressions/scope.ts';
import { warnOfAnonymousWrites } from './anonymous-writes.ts';
import { readName } from './arguments.ts';
import { readAttributes } from './attributes.ts';
import { checkBehaviour } from './behaviour.ts';
import { Namespace } from './database-names.ts';
import { declarationsOf, type Declaration } from './declarations.ts';
import type { ModelDraft, ModelScope } from './draft.ts';
import { checkScalarFields } from './fields.ts';
import { checkIndexes, chooseKey } from './indexes.ts';
import type { Address } from './routes.ts';
import { checkChecks, checkModelRules, completeField } from './rules.ts';
import { MODEL } from './signatures.ts';

/** The models that will have tables, each with its scalar fields, its declared indexes and its key. */
export function draftModels(scope: ModelScope): Map<string, ModelDraft> {
  for (const { name } of declarationsOf(scope, 'view').map(({ block }) => block)) {
    scope.report.warn(
      name.span,
      'left_out',
      `${name.text} is a view, whose SQL is not in the schema. It is not served.`,
    );
  }
  const drafts = declarationsOf(scope, 'model').flatMap((declaration) => draftModel(declaration, scope) ?? []);
  return new Map(drafts.map((draft) => [draft.name, draft]));
}

/** Everything but the indexes, to which the rules of other models may still add. */
export function completeModel(
  model: ModelDraft,
  address: Address,
  vocabulary: Vocabulary,
  scope: ModelScope,
): Omit<Model, 'indexes'> {
  const { report, docs } = scope;
  const fields = new Map<string, Field>();
  for (const name of new Set([...model.declaration.fields.keys(), ...model.fields.keys()])) {
    const field = model.fields.get(name);
    if (field) fields.set(name, field.kind === 'scalar' ? completeField(field, model, vocabulary, report) : field);
  }
  const rules = checkModelRules(model, address.permission, vocabulary, report);
  warnOfAnonymousWrites(model, rules, report);
  return {
    name: model.name,
    doc: docs.get(model.declaration.block),
    table: model.table,
    ...address,
    fields,
    key: model.key,
    checks: checkChecks(model, vocabulary, report),
    rules,
    ...checkBehaviour(model, scope),
  };
}

function draftModel(declaration: Declaration, scope: ModelScope): ModelDraft | undefined {
  const { report } = scope;
  const { name } = declaration.block;
  const attributes = readAttributes(declaration.attributes, MODEL, 'a model', report);
  const ignored = attributes.get('@@ignore');
  if (ignored)
    return report.warn(ignored.span, 'left_out', `${name.text} is ignored, so it has no table and is not served.`);
  const mapped = readName(attributes.get('@@map')?.args.name, report) ?? name;
  const schema = readName(attributes.get('@@schema')?.args.name, report);
  const prefix = schema && schema.text !== 'public' ? `${schema.text}_` : '';
  const table = scope.tables.claim({ ...mapped, text: prefix + mapped.text }, `the table of ${name.text}`);
  if (schema && prefix) {
    report.warn(
      schema.span,
      'substituted',
      `A tenant has one PostgreSQL schema, so this table is named "${table}" in it.`,
    );
  }
  const model: ModelDraft = {
    name: name.text,
    declaration,
    attributes,
    table,
    prefix,
    constraints: new Namespace(report),
    fields: new Map(),
    fieldAttributes: new Map(),
    omitted: new Set(),
    damaged: new Set(declaration.damaged),
    indexes: [],
    key: [],
  };
  const errorsBefore = report.errorCount;
  checkScalarFields(model, scope);
  checkIndexes(model, scope);
  model.key = chooseKey(model) ?? [];
  // After an error the key may only seem to be missing, and the model stays so that the rest of it is checked.
  if (model.key.length > 0 || model.damaged.size > 0 || report.errorCount > errorsBefore) return model;
  const message = `${name.text} has no @id and no unique over required fields, so it has no table and is not served.`;
  return report.warn(name.span, 'left_out', message);
}
