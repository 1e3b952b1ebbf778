import { checkCondition } from '../expressions/check.ts';
import type { Vocabulary } from '../expressions/scope.ts';
import { PROCEDURE_TIMEOUT } from '../limits.ts';
import { plainField, tablelessModel } from '../plain.ts';
import type { Report } from '../report.ts';
import type { CallRule, Procedure, ProcedureResult, Routine } from '../routine.ts';
import type { Model } from '../schema.ts';
import type { AttributeNode, RoutineNode } from '../syntax/tree.ts';
import type { Attribute } from './attributes.ts';
import { isScalar } from './column-types.ts';
import type { ValueScope } from './defaults.ts';
import { resolveType } from './members.ts';
import { checkRoutine, type RoutineKind } from './routines.ts';
import { PROCEDURE } from './signatures.ts';

const KIND: RoutineKind = { attributes: PROCEDURE, defaultTimeoutMs: 10_000, longest: PROCEDURE_TIMEOUT, misplaced };

export function checkProcedure(node: RoutineNode, vocabulary: Vocabulary, scope: ValueScope): Procedure {
  const [routine, attributes] = checkRoutine(node, KIND, scope);
  const declared = node.signature.parameters.map(({ name }) => name.text);
  const row = { ...argumentRow(routine), damaged: new Set(declared.filter((name) => !routine.parameters.has(name))) };
  return {
    ...routine,
    mutation: node.signature.mutation,
    result: checkResult(node, vocabulary, scope),
    rules: attributes.all('@@allow', '@@deny').flatMap((rule) => readRule(rule, row, vocabulary, scope.report) ?? []),
  };
}

/** The arguments of a call as the one row of a model that has no table, which is how its rules see them. */
export function argumentRow({ name, parameters }: Routine): Model {
  const fields = [...parameters.values()].map((member, position) => plainField(member, `argument_${position}`));
  return tablelessModel(name, fields);
}

function misplaced({ name: { text }, args }: AttributeNode): string | undefined {
  if ((text === '@@allow' || text === '@@deny') && args[0]?.value.kind === 'string') {
    return `A procedure has no actions. Give the condition alone, as in ${text}(auth() != null).`;
  }
  return ['@@cron', '@@on', '@@attempts'].includes(text) ? `${text} belongs in a job.` : undefined;
}

function checkResult(
  { name, signature: { result } }: RoutineNode,
  { models }: Vocabulary,
  scope: ValueScope,
): ProcedureResult | undefined {
  if (!result) return undefined;
  const { list, optional, span } = result;
  const { text } = result.name;
  const keyword = isScalar(text) ? undefined : scope.types.get(text)?.block.keyword.text;
  if (!keyword && /^[Vv]oid$/.test(text) && !list && !optional) return undefined;
  if (keyword !== 'model' && keyword !== 'view') {
    const type = resolveType({ kind: 'field', name, type: result, attributes: [], span }, scope);
    return type && { type, list, optional };
  }
  if (!models.has(text))
    return scope.report.error(span, 'invalid_field', `${text} is not served, so it has no records.`);
  if (list && optional) scope.report.error(span, 'invalid_field', 'A list can be empty, but not optional.');
  return { type: { kind: 'model', name: text }, list, optional };
}

function readRule(
  { name, args, span }: Attribute,
  model: Model,
  vocabulary: Vocabulary,
  report: Report,
): CallRule | undefined {
  if (!args.condition) return undefined;
  const condition = checkCondition(args.condition, { vocabulary, model, use: 'call', report });
  if (condition)
    return { ...condition, effect: name === '@@allow' ? 'allow' : 'deny', line: report.lineOf(span.start) };
  // A row with no key fails silently where its key is needed, since a model without one has been reported before.
  if (report.errorCount > 0) return undefined;
  return report.error(args.condition.span, 'type_mismatch', '"this" stands for all the arguments. Name one of them.');
}
