import { invalidFields, nearest, Problem } from '#problem';
import { uploadTargets } from '#query';
import { acceptsType, describeFileRules, fileHoldersOf, type FileHolder } from '#schema';
import { requireFeature } from '#tiers';
import type { Judge } from '../content/inspection.ts';
import type { FileCall } from '../site.ts';

/** The fields that an upload may be for. It must suit one of them now, and the one that takes it when it does. */
export interface Destination {
  readonly maxSize: number;
  readonly judge: Judge;
}

/** `field` is such as `Post.cover`. Without it, every field that the caller might write will do. */
export function destinationOf(call: FileCall, field: string | undefined): Destination {
  requireFeature(call.tier, 'files');
  if (field !== undefined) requireKnown(call, field);
  const targets = uploadTargets(call).filter((holder) => field === undefined || pathOf(holder) === field);
  if (targets.length === 0) {
    if (call.principal.kind === 'anonymous') throw new Problem('unauthenticated', 'Sign in to upload a file.');
    throw new Problem('forbidden', `The policies do not let you write ${field ?? 'any File field'}.`);
  }
  return { maxSize: largest(targets), judge: (size, type) => judge(targets, size, type) };
}

export function isFileField({ schema }: FileCall, field: string): boolean {
  return fileHoldersOf(schema).some((holder) => pathOf(holder) === field);
}

function requireKnown(call: FileCall, field: string): void {
  if (isFileField(call, field)) return;
  const like = nearest(field, uploadTargets(call).map(pathOf));
  const message = `must name a File field, as Model.field${like ? `. Did you mean ${like}?` : ''}`;
  throw invalidFields([{ field: 'field', code: 'unknown_field', message }]);
}

function judge(targets: readonly FileHolder[], size: number, type: string | undefined): void {
  const suited = targets.filter(({ field }) => type === undefined || acceptsType(field.file, type));
  if (suited.length === 0) {
    const types = [...new Set(targets.flatMap(({ field }) => field.file.types ?? []))];
    const rule = describeFileRules({ maxSize: 0, types }).type;
    throw new Problem('unsupported_media_type', `${rule} Whatever its name or header says, it is ${type}.`);
  }
  const maxSize = largest(suited);
  if (size <= maxSize) return;
  const extensions = { limit: { name: 'maxSize', max: maxSize } };
  throw new Problem('too_large', describeFileRules({ maxSize }).size, { extensions });
}

function largest(targets: readonly FileHolder[]): number {
  return Math.max(...targets.map(({ field }) => field.file.maxSize));
}

function pathOf({ model, field }: FileHolder): string {
  return `${model.name}.${field.name}`;
}
