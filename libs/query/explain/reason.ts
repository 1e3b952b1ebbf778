import { isOutOfScope, type Principal } from '../principal.ts';
import type { Check } from './checks.ts';
import type { ExplainedRule } from './explanation.ts';

/** Puts into words a result that the statement has given. It decides nothing. */
export function reasonFor(
  principal: Principal,
  check: Check,
  passed: boolean,
  rules: readonly ExplainedRule[],
): string {
  const { action, field, scope } = check;
  const { model } = scope.root;
  const verb = action === 'post-update' ? 'update' : action;
  const what = `${verb} of ${model.name}${field ? `.${field.name}` : ''}${verb === action ? '' : ', as changed'}`;
  const allowing = rules.find(({ effect, held }) => effect === 'allow' && held);
  const denying = rules.find(({ effect, held }) => effect === 'deny' && held);

  if (field && action === 'read' && !passed && (field.writeOnly || field.serverOnly)) {
    return `${model.name}.${field.name} is ${field.writeOnly ? '@writeonly' : '@server_only'}.`;
  }
  if (principal.kind === 'service') return 'A service key is not bound by policies.';
  const permission = `${model.permission}.${verb}`;
  if (!field && isOutOfScope(principal, permission)) {
    return `The API key's scopes leave out ${permission}.`;
  }

  const hasAllowRules = rules.some(({ effect }) => effect === 'allow');
  if (passed) {
    if (denying || (hasAllowRules && !allowing))
      return `${model.name}.${field?.name} keeps its value, so its rules do not apply.`;
    return allowing ? `The rule on line ${allowing.line} allows the ${what}.` : `No rule denies the ${what}.`;
  }
  if (denying) return `The rule on line ${denying.line} denies the ${what}.`;
  if (field && (allowing || !hasAllowRules))
    return `A calculation needs the right to read ${model.name}.${field.name}.`;
  if (allowing) return `The ${what}, would be allowed only by the change itself.`;
  return `No rule allows the ${what}.`;
}
