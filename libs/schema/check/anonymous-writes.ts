import type { Expression } from '../expression.ts';
import type { Report } from '../report.ts';
import type { Action, Model, Rule, ScalarField } from '../schema.ts';
import type { ModelDraft } from './draft.ts';

/** What a condition gives for a caller who is not signed in. `undefined` means that it depends on the data. */
type Verdict = boolean | undefined;

const WRITES: readonly Action[] = ['create', 'update', 'delete'];

export function warnOfAnonymousWrites(model: ModelDraft, rules: readonly Rule[], report: Report): void {
  const open = WRITES.filter((action) => mayAllow(rules, action, false));
  if (open.length === 0) return;
  const message =
    `Anyone can ${new Intl.ListFormat('en').format(open)} ${model.name} records without signing in. ` +
    'If that is not meant, add "auth() != null" to the rule.';
  report.warn(model.declaration.block.name.span, 'anonymous_write', message);
}

/** False when no data could let a caller who is not signed in write the field. */
export function mayAllowAnonymous(model: Model, field: ScalarField, action: Action): boolean {
  return mayAllow(model.rules, action, false) && mayAllow(field.rules, action, true);
}

/** `byDefault` is the answer when no rule allows the action. */
function mayAllow(rules: readonly Rule[], action: Action, byDefault: boolean): boolean {
  const verdicts = (effect: Rule['effect']): Verdict[] =>
    rules
      .filter((rule) => rule.effect === effect && rule.actions.includes(action))
      .map((rule) => judge(rule.expression));
  const allowing = verdicts('allow');
  const isAllowed = allowing.length === 0 ? byDefault : allowing.some((verdict) => verdict !== false);
  return isAllowed && !verdicts('deny').includes(true);
}

function judge(expression: Expression): Verdict {
  switch (expression.kind) {
    case 'literal':
      return expression.value === true;
    case 'signedIn':
    case 'claim':
    case 'hasRole':
    case 'hasPerm':
    case 'hasGrant':
      return false;
    case 'not':
      return negate(judge(expression.operand));
    case 'and':
    case 'or': {
      const decisive = expression.kind === 'or';
      const verdicts = expression.operands.map(judge);
      return verdicts.includes(decisive) ? decisive : verdicts.includes(undefined) ? undefined : !decisive;
    }
    case 'isNull':
      return isMissing(expression.operand) || undefined;
    case 'compare':
      return falseIf(isMissing(expression.left) || isMissing(expression.right));
    case 'in':
      return falseIf(isMissing(expression.item) || isMissing(expression.list));
    case 'call':
      return falseIf(isMissing(expression));
    case 'exists':
      return falseIf(judge(expression.condition) === false);
    case 'quantifier': {
      if (expression.quantifier === 'every') return undefined;
      const some = falseIf(judge(expression.condition) === false);
      return expression.quantifier === 'some' ? some : negate(some);
    }
    default:
      return undefined;
  }
}

function isMissing(expression: Expression): boolean {
  switch (expression.kind) {
    case 'claim':
      return true;
    case 'arithmetic':
      return isMissing(expression.left) || isMissing(expression.right);
    case 'list':
      return expression.items.every(isMissing);
    case 'call':
      if (expression.name === 'coalesce' || expression.name === 'concat') return expression.args.every(isMissing);
      return expression.args.some(isMissing);
    default:
      return false;
  }
}

function negate(verdict: Verdict): Verdict {
  return verdict === undefined ? undefined : !verdict;
}

function falseIf(certain: boolean): Verdict {
  return certain ? false : undefined;
}
