import type { Schema } from '#schema';

interface Named {
  readonly name: string;
  readonly renamedFrom?: string;
}

/** `older`, with the hints that undo the renames of `newer`, in place of its own. */
export function reverseRenames(older: Schema, newer: Schema): Schema {
  const models = reversed([...older.models.values()], [...newer.models.values()], (model, successor) => ({
    ...model,
    fields: byName(reversed([...model.fields.values()], [...(successor?.fields.values() ?? [])])),
  }));
  const enums = reversed([...older.enums.values()], [...newer.enums.values()], (each, successor) => ({
    ...each,
    values: reversed(each.values, successor?.values ?? []),
  }));
  return { ...older, models: byName(models), enums: byName(enums) };
}

function reversed<Part extends Named>(
  older: readonly Part[],
  newer: readonly Part[],
  within: (part: Part, successor: Part | undefined) => Part = (part) => part,
): Part[] {
  const before = byName(older);
  // A hint that both schemas carry is left over from an earlier rename.
  const renamed = newer.filter(({ name, renamedFrom }) => before.get(name)?.renamedFrom !== renamedFrom);
  return older.map((part) => {
    const successor = renamed.find(({ renamedFrom }) => renamedFrom === part.name);
    const same = successor ?? newer.find(({ name }) => name === part.name);
    return { ...within(part, same), renamedFrom: successor?.name };
  });
}

function byName<Part extends Named>(parts: readonly Part[]): Map<string, Part> {
  return new Map(parts.map((part) => [part.name, part]));
}
