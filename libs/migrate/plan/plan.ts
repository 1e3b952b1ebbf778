import type { Schema } from '#schema';
import { layoutOf } from '../layout/layout-of.ts';
import { setFunctions } from '../steps/set-functions.ts';
import type { Step } from '../steps/step.ts';
import { changesOf, type Changes } from './changes.ts';
import { stepsOf } from './diff.ts';
import { matchByName } from './match-by-name.ts';
import { policyChanges, type PolicyChange } from './policies.ts';
import { renameSuggestions } from './rename-suggestions.ts';
import { revalidationsOf, type Revalidation } from './revalidations.ts';
import { lostLinks, lostRoutines, sideEffects, type Warning } from './warnings.ts';

/** The way from one schema to another. It knows nothing of any tenant, so one plan serves a whole fleet. */
export interface Plan {
  readonly changes: Changes;
  readonly steps: readonly Step[];
  readonly policies: readonly PolicyChange[];
  readonly warnings: readonly Warning[];
  readonly revalidations: readonly Revalidation[];
}

const plans = new WeakMap<Schema, WeakMap<Schema, Plan>>();

/** The same two Schema objects give the same Plan object. */
export function planDeploy(from: Schema, to: Schema): Plan {
  const known = plans.get(from) ?? new WeakMap<Schema, Plan>();
  plans.set(from, known);
  const plan = known.get(to) ?? freshPlan(from, to);
  known.set(to, plan);
  return plan;
}

export function planOf(from: Schema, to: Schema, changes: Changes): Plan {
  return {
    changes,
    steps: [...stepsOf(changes), ...setFunctions(from, to)],
    policies: policyChanges(from, to, changes),
    warnings: [...sideEffects(from, to, changes), ...lostRoutines(from, to)],
    revalidations: revalidationsOf(from, to, changes),
  };
}

function freshPlan(from: Schema, to: Schema): Plan {
  const [before, after] = [layoutOf(from), layoutOf(to)];
  const plan = planOf(from, to, changesOf(before, after, matchByName(before, after)));
  return {
    ...plan,
    warnings: [...renameSuggestions(plan.changes), ...lostLinks(from, to, plan.changes), ...plan.warnings],
  };
}
