import { relationsOf, type Schema } from '#schema';
import { isAlteration, type Changes } from './changes.ts';

export interface Warning {
  readonly code: string;
  readonly message: string;
  readonly line?: number;
  readonly column?: number;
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

export function lostRoutines(from: Schema, to: Schema): Warning[] {
  const procedures = [...from.procedures.keys()].filter((name) => !to.procedures.has(name));
  const jobs = [...from.jobs.keys()].filter((name) => !to.jobs.has(name));
  return [
    ...procedures.map((name) => ({ code: 'procedure_removed', message: `Calls of /rpc/${name} will fail.` })),
    ...jobs.map((name) => ({ code: 'job_removed', message: `Runs of the job ${name} that are waiting will fail.` })),
  ];
}
