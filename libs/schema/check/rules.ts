import type { Expression } from '../expression.ts';
import { checkCondition, checkValue } from '../expressions/check.ts';
import type { Vocabulary } from '../expressions/scope.ts';
import { BOOLEAN, valueTypeOf } from '../expressions/value-types.ts';
import { fieldsRead } from '../expressions/walk.ts';
import type { Report } from '../report.ts';
import type { Action, Check, Condition, Rule, ScalarField } from '../schema.ts';
import type { Term } from '../syntax/tree.ts';
import { readText } from './arguments.ts';
import type { Attribute } from './attributes.ts';
import { generatedName } from './database-names.ts';
import { columnsOf, type ModelDraft } from './draft.ts';

const FIELD_ACTIONS: readonly Action[] = ['read', 'create', 'update'];
const ROW_ACTIONS: readonly Action[] = [...FIELD_ACTIONS, 'delete'];

export function checkModelRules(model: ModelDraft, permission: string, vocabulary: Vocabulary, report: Report): Rule[] {
  return model.attributes.all('@@allow', '@@deny', '@@permissions').flatMap((attribute) => {
    if (attribute.name !== '@@permissions') return readRule(attribute, model, vocabulary, report) ?? [];
    return ROW_ACTIONS.map((action) => permissionRule(permission, action, report.lineOf(attribute.span.start)));
  });
}

/** The field with its rules and its backfill, which could not be checked before all models had their fields. */
export function completeField(
  field: ScalarField,
  model: ModelDraft,
  vocabulary: Vocabulary,
  report: Report,
): ScalarField {
  const attributes = model.fieldAttributes.get(field.name);
  if (!attributes) return field;
  const isKey = model.key.includes(field.name);
  const hidesKey = `"${field.name}" identifies a ${model.name} in URLs and cursors, so it cannot be hidden.`;
  for (const { span } of isKey ? attributes.all('@writeonly', '@server_only') : []) {
    report.error(span, 'invalid_attribute', hidesKey);
  }
  const rules = attributes.all('@allow', '@deny').flatMap((attribute) => {
    const rule = readRule(attribute, model, vocabulary, report);
    if (isKey && rule?.actions.includes('read')) report.error(attribute.span, 'invalid_attribute', hidesKey);
    return rule ?? [];
  });
  const value = attributes.get('@backfill')?.args.value;
  if (rules.length === 0 && !value) return field;
  return { ...field, rules, backfill: value && readBackfill(value, field, model, vocabulary, report) };
}

export function checkChecks(model: ModelDraft, vocabulary: Vocabulary, report: Report): Check[] {
  const checks = new Map<string, Check>();
  for (const { args, span } of model.attributes.all('@@check')) {
    const message = readText(args.message, report);
    const condition = args.condition && checkCondition(args.condition, { vocabulary, model, use: 'check', report });
    if (!condition) continue;
    const fields = fieldsRead(condition.expression);
    const meaning = JSON.stringify(condition.expression, (key, value: unknown) => (key === 'span' ? undefined : value));
    const text = generatedName(model.table, columnsOf(model, fields), 'check', meaning);
    if (checks.has(text)) continue;
    const constraint = model.constraints.claim({ text, span }, `a check of ${model.name}`);
    checks.set(text, { ...condition, constraint, fields, message: message ?? `Must satisfy ${condition.text}.` });
  }
  return [...checks.values()];
}

function readRule(
  { name, args, span }: Attribute,
  model: ModelDraft,
  vocabulary: Vocabulary,
  report: Report,
): Rule | undefined {
  const actions = args.actions && readActions(args.actions, name.startsWith('@@'), report);
  const use = actions?.every((action) => action === 'post-update') === false ? 'rule' : 'post-update';
  const condition = args.condition && checkCondition(args.condition, { vocabulary, model, use, report });
  if (!actions || !condition) return undefined;
  return { ...condition, effect: name.endsWith('allow') ? 'allow' : 'deny', actions, line: report.lineOf(span.start) };
}

function readActions(term: Term, onModel: boolean, report: Report): Action[] | undefined {
  const all = onModel ? ROW_ACTIONS : FIELD_ACTIONS;
  const known: readonly Action[] = onModel ? [...all, 'post-update'] : all;
  const words = readText(term, report)?.split(',');
  if (!words) return undefined;
  const actions = new Set<Action>();
  for (const word of words.map((text) => text.trim())) {
    const meant = word === 'all' ? all : known.filter((action) => action === word);
    if (meant.length === 0) {
      const advice = report.suggest(word, [...known, 'all']) || ` Use ${known.join(', ')} or all.`;
      const message = `"${word}" is not an action on a ${onModel ? 'model' : 'field'}.${advice}`;
      return report.error(term.span, 'invalid_argument', message);
    }
    for (const action of meant) actions.add(action);
  }
  return [...actions];
}

function permissionRule(stem: string, action: Action, line: number): Rule {
  const permission = `${stem}.${action}`;
  const text = `hasPerm("${permission}")`;
  const expression: Expression = { kind: 'hasPerm', permission, type: BOOLEAN, span: { start: 0, end: text.length } };
  return { effect: 'allow', actions: [action], expression, text, line };
}

function readBackfill(
  term: Term,
  field: ScalarField,
  model: ModelDraft,
  vocabulary: Vocabulary,
  report: Report,
): Condition | undefined {
  const backfill = checkValue(term, valueTypeOf(field), { vocabulary, model, use: 'backfill', report });
  if (!backfill) return undefined;
  if (fieldsRead(backfill.expression).includes(field.name)) {
    return report.error(
      term.span,
      'invalid_expression',
      `The backfill of "${field.name}" cannot read "${field.name}".`,
    );
  }
  if (backfill.expression.type.kind === 'null' && !field.optional) {
    return report.error(term.span, 'type_mismatch', `"${field.name}" is required, so null cannot fill it.`);
  }
  return backfill;
}
