import { Problem } from '#problem';
import type { Model } from '#schema';
import type { Filter } from '../request/filters.ts';
import type { Scope, Sought, Target } from './sql/target.ts';
import type { Named } from './steps/lock.ts';

/**
 * One record. With `states`, which `statesOf` reads from an If-Match header, it is written only while in one of them.
 */
export interface One extends Named {
  readonly states?: readonly string[];
}

/** The records that pass some filters. `values` holds their slots. */
export interface Matching {
  readonly model: Model;
  readonly filters: readonly Filter[];
  readonly values: readonly unknown[];
}

export function targetOf(subject: One | Matching, action: Scope['action'], among: Scope['among'] = 'live'): Target {
  const { model, values } = subject;
  const target = (find: Sought, all = values): Target => ({
    scope: { model: model.name, find, among, action },
    values: all,
  });
  if ('id' in subject) {
    const { id, states } = subject;
    return states ? target({ kind: 'id', id, states: values.length }, [...values, states]) : target({ kind: 'id', id });
  }
  if (subject.filters.length === 0) {
    const everything = `${model.key[0]}__isnull=false`;
    throw new Problem(
      'filter_required',
      `To ${action} many records, give a filter. For all of them, say ?${everything}.`,
    );
  }
  return target({ kind: 'filter', filters: subject.filters });
}
