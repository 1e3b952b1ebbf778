import { and } from '../sql/logic.ts';
import type { OrderTerm } from './order.ts';

/** A sort term, and the parameter with its value in the last row seen, or null when that value was null. */
export interface Bound extends Pick<OrderTerm, 'sql' | 'descending' | 'nullable'> {
  readonly value: string | null;
}

/**
 * The rows that sort after the bounds, as conditions that no row meets twice. Each is one range of an index on the
 * terms, so none has to step over rows of earlier pages, as a single condition with OR in it would.
 */
export function rangesAfter(bounds: readonly Bound[]): string[] {
  const tiedBefore = (index: number): string[] =>
    bounds.slice(0, index).map(({ sql, value }) => (value === null ? `${sql} IS NULL` : `${sql} = ${value}`));

  return bounds.flatMap((bound, index) => {
    const ranges: string[] = [];
    if (bound.value === null) {
      if (bound.descending) ranges.push(`${bound.sql} IS NOT NULL`);
    } else {
      if (!continues(bounds[index - 1], bound)) ranges.push(beyond(runFrom(bounds.slice(index))));
      if (bound.nullable && !bound.descending) ranges.push(`${bound.sql} IS NULL`);
    }
    return ranges.map((range) => and(...tiedBefore(index), range));
  });
}

/** Neighbours with values and one direction can be compared as a row. */
function continues(previous: Bound | undefined, bound: Bound): boolean {
  return (
    previous !== undefined &&
    previous.value !== null &&
    bound.value !== null &&
    previous.descending === bound.descending
  );
}

function runFrom(bounds: readonly Bound[]): readonly Bound[] {
  const end = bounds.findIndex((bound, index) => index > 0 && !continues(bounds[index - 1], bound));
  return end < 0 ? bounds : bounds.slice(0, end);
}

function beyond(run: readonly Bound[]): string {
  const operator = run[0]?.descending ? '<' : '>';
  return `(${run.map(({ sql }) => sql).join(', ')}) ${operator} (${run.map(({ value }) => value).join(', ')})`;
}
