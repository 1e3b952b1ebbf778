import { scalarsOf } from './lookup.ts';
import type { FileRules, Model, ScalarField, Schema } from './schema.ts';

export type FileField = ScalarField & { readonly file: FileRules };

/** A File field, with the model that it belongs to. */
export interface FileHolder {
  readonly model: Model;
  readonly field: FileField;
}

/** A browser can run these, so `image/*` and its like leave them out: a field takes them only by name. */
export const ACTIVE_TYPES: readonly string[] = ['text/html', 'image/svg+xml', 'application/xml'];

const holders = new WeakMap<Schema, readonly FileHolder[]>();

export function isFile(field: ScalarField): field is FileField {
  return field.file !== undefined;
}

export function fileHoldersOf(schema: Schema): readonly FileHolder[] {
  const found =
    holders.get(schema) ??
    [...schema.models.values()].flatMap((model) =>
      scalarsOf(model)
        .filter(isFile)
        .map((field) => ({ model, field })),
    );
  holders.set(schema, found);
  return found;
}

export function acceptsType({ types }: FileRules, type: string): boolean {
  if (!types || types.includes(type)) return true;
  return !ACTIVE_TYPES.includes(type) && types.includes(`${type.split('/')[0]}/*`);
}

/** Each rule as a sentence, for refusals and documents. */
export function describeFileRules({ maxSize, types }: FileRules): { size: string; type: string | undefined } {
  return {
    size: `The file must be at most ${maxSize.toLocaleString('en')} bytes.`,
    type: types && `The file's content must be ${new Intl.ListFormat('en', { type: 'disjunction' }).format(types)}.`,
  };
}
