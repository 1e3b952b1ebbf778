import { scalarNamed, type ScalarField, type Schema } from '#schema';
import { isAlteration, type Alteration, type Changes } from './changes.ts';

/** A field that keeps its values and has other validators than before. */
export interface Revalidation {
  readonly schema: Schema;
  readonly table: Alteration;
  readonly field: ScalarField;
  /** As it is named before the deploy. */
  readonly column: string;
}

export function revalidationsOf(from: Schema, schema: Schema, { tables }: Changes): Revalidation[] {
  return tables.filter(isAlteration).flatMap((table) => {
    const [old, now] = [from.models.get(table.before.key), schema.models.get(table.after.key)];
    return table.columns.flatMap(({ before, after, fill }) => {
      if (!old || !now || !before || before.artifact || fill) return [];
      const field = scalarNamed(now, after.key);
      const same = JSON.stringify(scalarNamed(old, before.key).validators) === JSON.stringify(field.validators);
      return same || field.validators.length === 0 ? [] : { schema, table, field, column: before.name };
    });
  });
}
