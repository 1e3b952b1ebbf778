import { distance } from 'fastest-levenshtein';
import { relationsOf, type Schema } from '#schema';
import type { Named, Table } from '../layout/layout.ts';
import { isAlteration, type Alteration, type Changes } from './changes.ts';

export interface Warning {
  readonly code: string;
  readonly message: string;
  readonly line?: number;
  readonly column?: number;
}

/** The share of their fields that two models have in common when one looks like the other renamed. */
const ALIKE = 0.6;

/** For a deploy: drops and adds that look like renames. */
export function renameSuggestions({ tables, dropped }: Changes): Warning[] {
  const created = tables.filter(({ before, after }) => !before && !after.joins).map(({ after }) => after);
  return [
    ...suggest(
      '',
      '@@renamed_from',
      dropped.filter(({ joins }) => !joins),
      created,
      haveLikeFields,
    ),
    ...tables.filter(isAlteration).flatMap((table) => {
      const added = table.columns.filter(({ before }) => !before).map(({ after }) => after);
      const lone = added.length === 1 && table.dropped.length === 1;
      const fields = suggest(`${table.after.key}.`, '@renamed_from', table.dropped, added, (old, now) =>
        old.label === now.label ? lone || old.type === now.type : haveLikeNames(old, now),
      );
      return [...fields, ...valueSuggestions(table)];
    }),
  ];
}

/** What changes for callers, or in the rows, without a step to say so. */
export function sideEffects(from: Schema, to: Schema, { tables }: Changes): Warning[] {
  return tables.filter(isAlteration).flatMap(({ before, after, columns }) => {
    const [old, now] = [from.models.get(before.key), to.models.get(after.key)];
    const warnings = columns.flatMap(({ after: { key }, fill }): Warning[] => {
      if (!fill?.placeholder) return [];
      const message = `${after.key}.${key} is required, so rows written while it was gone get ${fill.placeholder}.`;
      return [{ code: 'placeholder_value', message }];
    });
    if (!old || !now) return warnings;
    if (old.route !== now.route) {
      warnings.push({
        code: 'route_changed',
        message: `${now.name} moves from /api/${old.route} to /api/${now.route}.`,
      });
    }
    for (const { name } of relationsOf(old).filter((relation) => !now.fields.has(relation.name))) {
      warnings.push({
        code: 'relation_removed',
        message: `Requests that name the relation ${now.name}.${name} will fail.`,
      });
    }
    if (old.softDelete && !now.softDelete) {
      warnings.push({ code: 'deleted_rows_return', message: `Soft-deleted rows of ${now.name} become visible again.` });
    }
    return warnings;
  });
}

/** For a deploy: a relation's links are in a foreign key or in a join table, and never move from one to the other. */
export function lostLinks(from: Schema, to: Schema, { tables }: Changes): Warning[] {
  return tables.filter(isAlteration).flatMap(({ before, after }) => {
    const now = to.models.get(after.key);
    return (now ? relationsOf(now) : []).flatMap(({ name, link }) => {
      const was = from.models.get(before.key)?.fields.get(name);
      if (was?.kind !== 'relation' || (was.link.kind === 'join') === (link.kind === 'join')) return [];
      const message = `${after.key}.${name} ${link.kind === 'join' ? 'becomes' : 'stops being'} many-to-many, and its links are not carried over. Add the new relation beside the old one, copy the links, and then drop the old.`;
      return { code: 'links_not_kept', message };
    });
  });
}

function valueSuggestions({ columns }: Alteration): Warning[] {
  return columns.flatMap(({ before, after, values }) => {
    const paired = new Set(values.values());
    const removed = (before?.values ?? []).filter((value) => !paired.has(value));
    const added = (after.values ?? []).filter((value) => !values.has(value));
    const lone = removed.length === 1 && added.length === 1;
    return suggest(
      `${after.label.replace('[]', '')}.`,
      '@renamed_from',
      removed,
      added,
      (old, now) => lone || haveLikeNames(old, now),
    );
  });
}

function suggest<Part extends Named>(
  prefix: string,
  hint: string,
  dropped: readonly Part[],
  added: readonly Part[],
  alike: (old: Part, now: Part) => boolean,
): Warning[] {
  const free = new Set(added);
  return dropped.flatMap((old) => {
    const [now] = [...free]
      .filter((candidate) => alike(old, candidate))
      .sort((one, other) => distance(old.key, one.key) - distance(old.key, other.key));
    if (!now) return [];
    free.delete(now);
    const message = `${prefix}${old.key} is dropped and ${prefix}${now.key} is added. If that is a rename, keep the data by marking ${now.key} with ${hint}("${old.key}").`;
    return [{ code: 'possible_rename', message }];
  });
}

function haveLikeNames({ key: one }: Named, { key: other }: Named): boolean {
  return distance(one.toLowerCase(), other.toLowerCase()) <= Math.max(one.length, other.length) / 2;
}

function haveLikeFields(old: Table, now: Table): boolean {
  const common = old.columns.filter(({ key, label }) =>
    now.columns.some((each) => each.key === key && each.label === label),
  );
  return common.length >= ALIKE * Math.max(old.columns.length, now.columns.length);
}

export function lostRoutines(from: Schema, to: Schema): Warning[] {
  const procedures = [...from.procedures.keys()].filter((name) => !to.procedures.has(name));
  const jobs = [...from.jobs.keys()].filter((name) => !to.jobs.has(name));
  return [
    ...procedures.map((name) => ({ code: 'procedure_removed', message: `Calls of /rpc/${name} will fail.` })),
    ...jobs.map((name) => ({ code: 'job_removed', message: `Runs of the job ${name} that are waiting will fail.` })),
  ];
}
