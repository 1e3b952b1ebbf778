import fc from 'fast-check';
import { conditions, hasPeer, unchanged } from './conditions.ts';
import { ROWS, ROWS_AFTER_UPDATE, WORDS } from './values.ts';
import type { Case, Rule } from './verdicts.ts';
import type { Caller, Task } from './world.ts';

export const PEOPLE = ['ann', 'bo'];

const patterns = fc.subarray(['*', 'task.*', '*.read', 'task.read', 'task.update', 'tasks.*', 'other.*'], {
  maxLength: 2,
});

const users = fc.record({
  kind: fc.constant('user' as const),
  id: fc.constantFrom(...PEOPLE),
  email: fc.constantFrom('Ann', null),
  claims: fc.record(
    {
      level: fc.constantFrom(2, 1, null, 'high', 1.5),
      team: fc.constantFrom<unknown>(...WORDS, null, true),
      teams: fc.constantFrom<unknown>(['ann', 'a%'], [], null),
    },
    { requiredKeys: [] },
  ),
  roles: fc.subarray(['lead', 'guest']).map((names) => new Set(names)),
  permissions: fc.record({ allowed: patterns, denied: fc.oneof(fc.constant([]), patterns) }),
  grants: fc.array(
    fc.record({
      role: fc.constantFrom('lead', 'lead', 'guest'),
      scope: fc.constantFrom('1', '2', '3', 'not a number'),
      model: fc.constantFrom(null, 'Task', 'Other'),
      expiresAt: fc.constantFrom(null, 8e15, 1),
    }),
    { maxLength: 6 },
  ),
  scopes: fc.oneof({ arbitrary: fc.constant(undefined), weight: 5 }, patterns),
});

export const callers: fc.Arbitrary<Caller> = fc.oneof(
  { arbitrary: users, weight: 12 },
  { arbitrary: fc.constant({ kind: 'anonymous' as const }), weight: 3 },
  fc.constant({ kind: 'service' as const, id: 'key' }),
);

/** Tasks 1 to 3 are never deleted, so that a write may refer to them. */
export const FIELDS = {
  owner: fc.constantFrom(...PEOPLE, ...WORDS, null, null),
  size: fc.constantFrom(0, 1, 2, -3, null),
  done: fc.constantFrom(true, false, null),
  parentId: fc.constantFrom(1, 2, 3, null),
};

export const tasks: fc.Arbitrary<Task[]> = fc.tuple(
  ...[1, 2, 3, 4, 5, 6].map((id) =>
    fc.record({
      ...FIELDS,
      id: fc.constant(id),
      parentId: fc.constantFrom(1, 2, 3, 4, null),
      deleted: id > 3 ? fc.boolean() : fc.constant(false),
      watchers: fc.subarray(PEOPLE),
    }),
  ),
);

const ALWAYS = { text: 'true', value: () => true };

function rules(action: string, depth: number, minAllow: number): fc.Arbitrary<Rule[]> {
  const rows = action === 'post-update' ? ROWS_AFTER_UPDATE : ROWS;
  // Many reads and updates must pass, or the checks that come after them would seldom decide anything.
  const usual = action === 'post-update' ? unchanged : fc.constantFrom(ALWAYS, hasPeer);
  const allowing = fc.oneof(conditions(depth, rows), usual);
  return fc
    .tuple(fc.array(allowing, { minLength: minAllow, maxLength: minAllow + 1 }), fc.nat(3), conditions(1, rows))
    .map(([allow, chance, deny]) => [
      ...allow.map((condition) => ({ effect: 'allow' as const, action, condition })),
      ...(chance === 3 ? [{ effect: 'deny' as const, action, condition: deny }] : []),
    ]);
}

/** Rules for the actions given, each nested to its depth. */
export function cases(depths: Readonly<Record<string, number>>): fc.Arbitrary<Case> {
  const flat = (lists: fc.Arbitrary<Rule[]>[]) => fc.tuple(...lists).map((all) => all.flat());
  const ofFields = Object.keys(depths).filter((action) => ['read', 'create', 'update'].includes(action));
  const policy = fc.record({
    rules: flat(Object.entries(depths).map(([name, depth]) => rules(name, depth, name === 'post-update' ? 0 : 1))),
    sizeRules: flat(ofFields.map((action) => rules(action, 1, 0))),
    permissions: fc.boolean(),
  });
  return fc.record({ policy, tasks, principal: callers });
}
