import { scalarsOf, type Model, type Rule, type Schema } from '#schema';
import type { Changes } from './changes.ts';

export interface PolicyChange {
  readonly change: 'added' | 'removed';
  readonly model: string;
  readonly field?: string;
  /** As the schema would spell it. */
  readonly rule: string;
}

type Policy = Pick<PolicyChange, 'field' | 'rule'>;

/** The rules of dropped models go unmentioned: the models' own steps say more. */
export function policyChanges(from: Schema, to: Schema, { tables }: Changes): PolicyChange[] {
  const ofModels = tables.flatMap(({ before, after, columns }) => {
    const newName = new Map(columns.map((column) => [column.before?.key, column.after.key]));
    const old = policiesOf(before && from.models.get(before.key)).map((policy) =>
      policy.field ? { ...policy, field: newName.get(policy.field) ?? policy.field } : policy,
    );
    return compare(after.key, old, policiesOf(to.models.get(after.key)));
  });
  const roles = new Set([...from.roles.keys(), ...to.roles.keys()]);
  return [
    ...ofModels,
    ...[...to.procedures.keys()].flatMap((name) =>
      compare(`procedure ${name}`, callersOf(from, name), callersOf(to, name)),
    ),
    ...[...roles].flatMap((role) => compare(`role ${role}`, grantsOf(from, role), grantsOf(to, role))),
  ];
}

function compare(model: string, old: readonly Policy[], now: readonly Policy[]): PolicyChange[] {
  const markOf = ({ field = '', rule }: Policy): string => `${field} ${rule}`;
  const only = (change: PolicyChange['change'], these: readonly Policy[], those: readonly Policy[]): PolicyChange[] => {
    const shared = new Set(those.map(markOf));
    return these.filter((policy) => !shared.has(markOf(policy))).map((policy) => ({ change, model, ...policy }));
  };
  return [...only('removed', old, now), ...only('added', now, old)];
}

function policiesOf(model: Model | undefined): Policy[] {
  if (!model) return [];
  const spell = ({ effect, actions, text }: Rule): string => `${effect}("${actions.join(',')}", ${text})`;
  return [
    ...model.rules.map((rule) => ({ rule: `@@${spell(rule)}` })),
    ...scalarsOf(model).flatMap(({ name, rules, readOnly, writeOnly, serverOnly }) =>
      [...rules.map(spell), readOnly && 'readonly', writeOnly && 'writeonly', serverOnly && 'server_only'].flatMap(
        (rule) => (rule ? [{ field: name, rule: `@${rule}` }] : []),
      ),
    ),
  ];
}

function callersOf({ procedures }: Schema, name: string): Policy[] {
  return procedures.get(name)?.rules.map(({ effect, text }) => ({ rule: `@@${effect}(${text})` })) ?? [];
}

function grantsOf({ roles }: Schema, name: string): Policy[] {
  const { inherits = [], permissions = [] } = roles.get(name) ?? {};
  return [...inherits.map((role) => `inherits ${role}`), ...permissions.map((each) => `may ${each}`)].map((rule) => ({
    rule,
  }));
}
