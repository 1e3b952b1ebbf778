import type { ProblemItem } from '#problem';
import { memberOf, MatchBudget } from '#values';
import { datasetFields } from '../dataset.ts';
import { Issues, type Place } from '../write/failure/issues.ts';
import type { Draft } from '../write/input/drafts.ts';
import { generatedValue } from '../write/input/generated.ts';
import { objectionTo, readValue, type Reading } from '../write/input/members.ts';
import type { Writer } from '../write/unit.ts';
import type { RowSource, SourceRow } from './source.ts';

/** Gives a row's draft, whose place is the row's number, or else all that is wrong with the row. */
export type Drafter = (row: SourceRow) => Draft | ProblemItem[];

const NOTHING_NESTED: ReadonlyMap<string, number> = new Map();

/** Keeps every issue, where a body's would throw at a limit. One row's are bounded by its fields. */
class RowIssues extends Issues {
  readonly found: ProblemItem[] = [];

  override add(_place: Place, field: string | undefined, code: string, message: string): void {
    this.found.push({ field, code, message });
  }
}

/**
 * Reads rows as `readDrafts` reads a body, but for one thing: a service key may give `@readonly` fields their values,
 * or an export could not come back as it was. The rows of one drafter share their time for `@regex`.
 */
export function drafter({ schema, principal }: Writer, { dataset, onConflict }: RowSource): Drafter {
  const { model } = dataset;
  const issues = new RowIssues();
  const reading: Reading = { schema, principal, issues, matchBudget: new MatchBudget() };
  const columns = datasetFields(schema, dataset).map((field) => ({
    field,
    objection: objectionTo(
      model,
      principal.kind === 'service' ? { ...field, readOnly: false } : field,
      principal,
      'create',
    ),
  }));

  function draftOf({ number, values: record, errors = [] }: SourceRow): Draft {
    const place = { index: number, path: '' };
    const values = new Map<string, string | null>();
    const given = new Set<string>();
    for (const { field, objection } of columns) {
      const { name } = field;
      const json = memberOf(record, name);
      // An empty cell asks for nothing, so nobody is refused for one.
      const changesNothing = field.optional && !field.default && !onConflict;
      if (json === undefined || (json === null && (objection || changesNothing))) {
        const isUnread = errors.some((error) => error.field === name);
        const value = isUnread ? undefined : generatedValue(reading, field, record, place);
        if (value !== undefined) values.set(name, value);
      } else if (objection) {
        issues.add(place, name, objection.code, objection.message);
      } else {
        values.set(name, readValue(reading, field, json, place) ?? null);
        given.add(name);
      }
    }
    return { model, place, values, given, inner: NOTHING_NESTED, ordinal: 0 };
  }

  return (row) => {
    if (row.errors?.some(({ field }) => field === undefined)) return [...row.errors];
    const draft = draftOf(row);
    if (issues.found.length === 0 && !row.errors) return draft;
    return [...(row.errors ?? []), ...issues.found.splice(0)];
  };
}

export function rowOf({ place }: Draft): number {
  return place.index ?? 0;
}
