import { distance } from 'fastest-levenshtein';
import type { Column, Named, Table } from '../layout/layout.ts';
import { COMPARED_PAIRS } from '../limits.ts';
import { isAlteration, type Alteration, type Changes } from './changes.ts';
import type { Warning } from './warnings.ts';

/** The share of their fields that two models have in common when one looks like the other renamed. */
const ALIKE = 0.6;

/** Parts of one kind that a deploy drops and adds in one place. */
interface Candidates<Part extends Named> {
  readonly prefix: string;
  readonly hint: '@renamed_from' | '@@renamed_from';
  readonly dropped: readonly Part[];
  readonly added: readonly Part[];
  readonly alike: (old: Part, now: Part) => boolean;
}

/** For a deploy: drops and adds that look like renames. */
export function renameSuggestions({ tables, dropped }: Changes): Warning[] {
  let pairsLeft = COMPARED_PAIRS;
  const suggest = <Part extends Named>(candidates: Candidates<Part>): string[] => {
    const pairs = candidates.dropped.length * candidates.added.length;
    if (pairs > pairsLeft) return [];
    pairsLeft -= pairs;
    return adviceOn(candidates);
  };
  const messages = [
    ...suggest({
      prefix: '',
      hint: '@@renamed_from',
      dropped: dropped.filter(({ joins }) => !joins),
      added: tables.filter(({ before, after }) => !before && !after.joins).map(({ after }) => after),
      alike: haveLikeFields,
    }),
    ...tables
      .filter(isAlteration)
      .flatMap((table) => [...suggest(fieldsOf(table)), ...valuesOf(table).flatMap(suggest)]),
  ];
  // An enum's values come up once for each field that has the enum.
  return [...new Set(messages)].map((message) => ({ code: 'possible_rename', message }));
}

function fieldsOf({ after: table, columns, dropped }: Alteration): Candidates<Column> {
  const added = columns.filter(({ before }) => !before).map(({ after }) => after);
  const lone = added.length === 1 && dropped.length === 1;
  return {
    prefix: `${table.key}.`,
    hint: '@renamed_from',
    dropped,
    added,
    alike: (old, now) => (old.label === now.label ? lone || old.type === now.type : haveLikeNames(old, now)),
  };
}

function valuesOf({ columns }: Alteration): Candidates<Named>[] {
  return columns.map(({ before, after, values }) => {
    const paired = new Set(values.values());
    const dropped = (before?.values ?? []).filter((value) => !paired.has(value));
    const added = (after.values ?? []).filter((value) => !values.has(value));
    const lone = dropped.length === 1 && added.length === 1;
    return {
      prefix: `${after.label.replace('[]', '')}.`,
      hint: '@renamed_from',
      dropped,
      added,
      alike: (old, now) => lone || haveLikeNames(old, now),
    };
  });
}

function adviceOn<Part extends Named>({ prefix, hint, dropped, added, alike }: Candidates<Part>): string[] {
  const free = new Set(added);
  return dropped.flatMap((old) => {
    const [nearest] = [...free]
      .filter((now) => alike(old, now))
      .map((now) => ({ now, edits: distance(old.key, now.key) }))
      .sort((one, other) => one.edits - other.edits);
    if (!nearest) return [];
    const { now } = nearest;
    free.delete(now);
    return `${prefix}${old.key} is dropped and ${prefix}${now.key} is added. If that is a rename, keep the data by marking ${now.key} with ${hint}("${old.key}").`;
  });
}

function haveLikeNames({ key: one }: Named, { key: other }: Named): boolean {
  return distance(one.toLowerCase(), other.toLowerCase()) <= Math.max(one.length, other.length) / 2;
}

function haveLikeFields(old: Table, now: Table): boolean {
  const labels = new Map(now.columns.map(({ key, label }) => [key, label]));
  const common = old.columns.filter(({ key, label }) => labels.get(key) === label);
  return common.length >= ALIKE * Math.max(old.columns.length, now.columns.length);
}
