import { covers, isPermitted, live, user, type Scene, type Task, type Term } from './world.ts';

export interface Rule {
  readonly effect: 'allow' | 'deny';
  readonly action: string;
  readonly condition: Term<boolean>;
}

export interface Policy {
  readonly rules: readonly Rule[];
  /** The rules of the field `size`. */
  readonly sizeRules: readonly Rule[];
  /** `@@permissions`. */
  readonly permissions: boolean;
}

export interface Case extends Scene {
  readonly policy: Policy;
}

/** The code of the refusal if there is one, and the tasks afterwards. */
export interface Outcome {
  readonly refused?: 'forbidden' | 'not_found';
  readonly tasks: readonly Task[];
}

function results(rules: readonly Rule[], effect: string, action: string, scene: Scene, task: Task, before?: Task) {
  return rules
    .filter((rule) => rule.effect === effect && rule.action === action)
    .map(({ condition }) => condition.value({ ...scene, local: task, root: task, before }));
}

/** For field and post-update rules, where having no allow rule refuses nothing. */
function narrows(rules: readonly Rule[], action: string, scene: Scene, task: Task, before?: Task) {
  if (scene.principal.kind === 'service') return true;
  const [allow, deny] = ['allow', 'deny'].map((effect) => results(rules, effect, action, scene, task, before));
  return (allow!.length === 0 || allow!.includes(true)) && !deny!.includes(true);
}

export function may(given: Case, action: string, task: Task) {
  const { policy, principal } = given;
  if (principal.kind === 'service') return true;
  if (!covers(user(given)?.scopes ?? ['*'], action)) return false;
  if (results(policy.rules, 'deny', action, given, task).includes(true)) return false;
  if (policy.permissions && isPermitted(given, action)) return true;
  return results(policy.rules, 'allow', action, given, task).includes(true);
}

export function maySize(given: Case, action: string, task: Task) {
  return narrows(given.policy.sizeRules, action, given, task);
}

/** The tasks as the caller sees them. */
export function seen(given: Case): Task[] {
  return live(given)
    .filter((task) => may(given, 'read', task))
    .map((task) => (maySize(given, 'read', task) ? task : { ...task, size: null }));
}

export function created(given: Case, added: readonly (Omit<Task, 'size'> & Partial<Task>)[]): Outcome {
  const tasks = [...given.tasks];
  for (const sent of added) {
    const [among, task] = [
      { ...given, tasks },
      { size: null, ...sent },
    ];
    if (!may(among, 'create', task) || ('size' in sent && !maySize(among, 'create', task))) {
      return { refused: 'forbidden', tasks: given.tasks };
    }
    tasks.push(task);
  }
  return { tasks };
}

/** A write of one id is refused where a write by filter passes over the record. */
function reach(given: Case, action: string, ids: number | readonly number[]) {
  const readable = live(given).filter((task) => [ids].flat().includes(task.id) && may(given, 'read', task));
  const chosen = readable.filter((task) => may(given, action, task));
  if (Array.isArray(ids) || chosen.length > 0) return { chosen };
  return { chosen, refused: readable.length > 0 ? ('forbidden' as const) : ('not_found' as const) };
}

export function updated(given: Case, ids: number | readonly number[], change: Partial<Task>): Outcome {
  const { chosen, refused } = reach(given, 'update', ids);
  if (refused) return { refused, tasks: given.tasks };
  const { rules } = given.policy;
  const outcome = {
    ...given,
    tasks: given.tasks.map((task) => (chosen.includes(task) ? { ...task, ...change } : task)),
  };

  const passes = (before: Task) => {
    const after = { ...before, ...change };
    const writesSize = 'size' in change && (after.size !== before.size || !maySize(given, 'read', before));
    if (writesSize && !maySize(given, 'update', before)) return false;
    return rules.some(({ action }) => action === 'post-update')
      ? narrows(rules, 'post-update', outcome, after, before)
      : may(outcome, 'update', after) && may(given, 'update', after);
  };
  return chosen.every(passes) ? { tasks: outcome.tasks } : { refused: 'forbidden', tasks: given.tasks };
}

export function deleted(given: Case, ids: number | readonly number[]): Outcome {
  const { chosen, refused } = reach(given, 'delete', ids);
  return { refused, tasks: given.tasks.map((task) => (chosen.includes(task) ? { ...task, deleted: true } : task)) };
}
